#include "platform/plan/tiles/isa_plan.h"

#include <map>
#include <set>

#include "platform/input/elf/elf_target.h"
#include "platform/io/errors.h"
#include "platform/model/tasks/task_programs.h"

namespace nocvp {

IsaPlan::IsaPlan(const Config& config, const TileTable& tiles, std::uint32_t nodes)
    : config_(config) {
  for (const auto* entry : spread_over(config.node_isas, nodes, "node", "an instruction set")) {
    const std::string& of_tile = tiles[static_cast<NodeId>(isas_.size())].isa;
    const std::string& usual = entry == nullptr ? config.pe.isa : entry->value;
    const std::string& name = of_tile.empty() ? usual : of_tile;
    isas_.push_back(&instruction_set(name));
    is_automatic_.push_back(name == kAutomaticIsa);
  }
}

void IsaPlan::fit_to(const Programs& programs, std::vector<std::string>& warnings) {
  std::map<std::filesystem::path, ElfTarget> targets;
  std::set<std::string> distinct;
  for (std::size_t node = 0; node < programs.size(); ++node) {
    const std::filesystem::path& path = programs[node];
    if (path.empty()) {
      continue;
    }
    auto found = targets.find(path);
    found = found != targets.end() ? found : targets.emplace(path, read_elf_target(path)).first;
    const ElfTarget& target = found->second;
    isas_[node] = is_automatic_[node] ? &target.instruction_set() : isas_[node];
    if (const std::vector<std::string> lacking = target.lacking_in(*isas_[node]);
        !lacking.empty()) {
      distinct.insert(fmt::format(
          "{} was built with {}, which {} lacks, so those instructions will trap; set pe.isa to {}",
          path.string(), fmt::join(lacking, ", "), isas_[node]->name,
          target.instruction_set().name));
    }
    if (const std::vector<std::string> unused = target.unused_in(*isas_[node]); !unused.empty()) {
      distinct.insert(
          fmt::format("{} was built without {}, so it gains nothing from a PE that has that; {}",
                      path.string(), fmt::join(unused, ", "), isas_[node]->build_advice));
    }
    if (!target.unsupported.empty()) {
      distinct.insert(fmt::format(
          "{} was built with {}, which nocvp does not model, so those instructions will trap; {}",
          path.string(), fmt::join(target.unsupported, ", "), isas_[node]->build_advice));
    }
  }
  warnings.insert(warnings.end(), distinct.begin(), distinct.end());
  fit_to_tasks(programs);
}

bool IsaPlan::has_chosen_another() const {
  const InstructionSet* const usual = &instruction_set(kAutomaticIsa);
  for (std::size_t node = 0; node < isas_.size(); ++node) {
    if (is_automatic_[node] && isas_[node] != usual) {
      return true;
    }
  }
  return false;
}

// With `auto`, the master takes the instruction set of the tasks, and a slave that of the master.
void IsaPlan::fit_to_tasks(const Programs& programs) {
  const unsigned master = config_.kernel.master;
  if (config_.applications.empty() || master >= isas_.size()) {
    return;
  }
  const InstructionSet* const isa =
      is_automatic_[master] ? &instruction_set_of_tasks(config_.applications) : isas_[master];
  if (const std::vector<std::string> lacking = ElfTarget{false, {}, {}}.lacking_in(*isa);
      !lacking.empty()) {
    throw InputError(config_.where("pe.isa"),
                     "the kernel is built with {}, which {} lacks; add that to the master's and "
                     "the slaves' pe.isa",
                     fmt::join(lacking, ", "), isa->name);
  }
  for (std::size_t node = 0; node < programs.size(); ++node) {
    isas_[node] = is_automatic_[node] && programs[node].empty() ? isa : isas_[node];
  }
}

}  // namespace nocvp
