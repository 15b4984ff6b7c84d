#include "platform/input/elf/instruction_sets.h"

#include <map>
#include <string>

namespace nocvp {
namespace {

std::map<std::string, InstructionSet>& described_cores() {
  static std::map<std::string, InstructionSet> by_name;
  return by_name;
}

}  // namespace

bool describe_core(const InstructionSet& isa) {
  return described_cores().emplace(isa.name, isa).second;
}

const InstructionSet& instruction_set(std::string_view name) {
  const auto* const ours =
      std::find_if(kInstructionSets.begin(), kInstructionSets.end(),
                   [&](const InstructionSet& isa) { return isa.name == name; });
  if (ours != kInstructionSets.end() && described_cores().count(std::string(name)) == 0) {
    return *ours;
  }
  auto& [kept_name, isa] = *described_cores().emplace(name, kInstructionSets.front()).first;
  isa.name = kept_name;
  return isa;
}

}  // namespace nocvp
