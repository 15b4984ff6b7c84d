#include "platform/input/elf/instruction_sets.h"

#include <map>
#include <set>
#include <string>

#include "hw/pe/core.h"
#include "hw/pe/riscv/isa.h"

namespace nocvp {
namespace {

std::map<std::string, InstructionSet>& described_cores() {
  static std::map<std::string, InstructionSet> by_name;
  return by_name;
}

std::string_view kept_for_good(std::string text) {
  static std::set<std::string> texts;
  return *texts.insert(std::move(text)).first;
}

// The programs that come with nocvp are built once for each width and floating-point ABI.
InstructionSet describe_hart(const riscv::Isa& isa) {
  using riscv::Extension;
  const std::string single = isa.has(Extension::kF) ? "f" : "";
  const std::string twice = isa.has(Extension::kD) ? "d" : "";
  const std::string variant = fmt::format("rv{}ima{}{}c", isa.xlen, single, twice);
  InstructionSet set = kInstructionSets.front();
  set.name = set.riscv_isa = kept_for_good(isa.name());
  set.instruction_alignment = isa.has(Extension::kC) ? 2 : 4;
  set.subfolder = kept_for_good(variant == kInstructionSets.front().name ? "" : variant);
  set.build_advice = kept_for_good(
      fmt::format("build it with riscv64-unknown-elf-gcc -march={} -mabi={}{}{}", set.name,
                  isa.is_64() ? "lp64" : "ilp32", twice.empty() ? single : twice,
                  isa.is_64() ? " -mcmodel=medany" : ""));
  return set;
}

}  // namespace

bool describe_core(const InstructionSet& isa) {
  return described_cores().emplace(isa.name, isa).second;
}

const InstructionSet& instruction_set(std::string_view name) {
  if (name == kAutomaticIsa) {
    name = kInstructionSets.front().name;
  }
  if (const auto known = described_cores().find(std::string(name));
      known != described_cores().end()) {
    return known->second;
  }
  for (const InstructionSet& ours : kInstructionSets) {
    if (ours.name == name) {
      return ours;
    }
  }
  const std::vector<std::string> cores = CoreRegistry::names();
  const std::optional<riscv::ParsedIsa> parsed =
      std::count(cores.begin(), cores.end(), name) == 0 ? riscv::parse_isa(name) : std::nullopt;
  if (parsed && parsed->isa.name() != name) {
    return instruction_set(parsed->isa.name());
  }
  InstructionSet set = parsed ? describe_hart(parsed->isa) : kInstructionSets.front();
  set.name = kept_for_good(std::string(name));
  return described_cores().emplace(name, set).first->second;
}

}  // namespace nocvp
