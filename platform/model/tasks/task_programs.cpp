#include "platform/model/tasks/task_programs.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <set>

#include "platform/input/elf/elf_target.h"

namespace nocvp {
namespace {

// Each runs the programs of those before it that have the same width.
constexpr std::array<std::string_view, 7> kTaskVariants{
    "rv32imac", "rv32imafc", "rv32imafdc", "rv64imac", "rv64imafc", "rv64imafdc", "mips1"};

std::filesystem::path task_program_in(std::string_view subfolder,
                                      const std::filesystem::path& usual) {
  const std::filesystem::path file = usual.parent_path() / subfolder / usual.filename();
  std::error_code error;
  return std::filesystem::exists(file, error) ? file : "";
}

}  // namespace

std::filesystem::path find_task_program(const std::filesystem::path& usual,
                                        const InstructionSet& isa) {
  std::filesystem::path found = task_program_in(isa.subfolder, usual);
  const auto* variant = std::find(kTaskVariants.begin(), kTaskVariants.end(), isa.subfolder);
  while (found.empty() && variant != kTaskVariants.end() && variant != kTaskVariants.begin() &&
         (variant - 1)->substr(0, 4) == isa.subfolder.substr(0, 4)) {
    found = task_program_in(instruction_set(*--variant).subfolder, usual);
  }
  return found;
}

const InstructionSet& instruction_set_of_tasks(const std::vector<ApplicationEntry>& applications) {
  std::set<std::filesystem::path> graphs;
  std::set<std::filesystem::path> wanted;
  for (const ApplicationEntry& entry : applications) {
    if (graphs.insert(entry.graph).second) {
      wanted.merge(usual_task_programs(entry));
    }
  }
  const InstructionSet* best = &instruction_set(kTaskVariants.front());
  std::vector<std::filesystem::path> programs;
  for (const std::string_view variant : kTaskVariants) {
    std::vector<std::filesystem::path> found;
    for (const std::filesystem::path& usual : wanted) {
      if (auto file = find_task_program(usual, instruction_set(variant)); !file.empty()) {
        found.push_back(std::move(file));
      }
    }
    if (found.size() > programs.size()) {
      best = &instruction_set(variant);
      programs = std::move(found);
    }
  }
  if (best->elf_machine != EM_RISCV) {
    return *best;
  }
  riscv::Isa needed = riscv::parse_isa(best->name).value_or(riscv::ParsedIsa{}).isa;
  for (const std::filesystem::path& file : programs) {
    needed.extensions |= read_elf_target(file).built_for.extensions;
  }
  return instruction_set(needed.name());
}

void warn_of_task_programs(const TaskGraph& graph, const InstructionSet& isa,
                           std::vector<std::string>& warnings) {
  const std::filesystem::path own_folder = graph.file.parent_path() / isa.subfolder;
  for (const GraphTask& task : graph.tasks) {
    const ElfTarget target = read_elf_target(task.file);
    const std::vector<std::string> lacking = target.lacking_in(isa);
    if (!lacking.empty() || !target.unsupported.empty()) {
      warnings.push_back(fmt::format(
          "{} was built with {}, which {} lacks, so those instructions will trap; leave that out "
          "of "
          "its ISAS{}",
          task.file.string(), fmt::join(lacking.empty() ? target.unsupported : lacking, ", "),
          isa.name, lacking.empty() ? "" : ", or add it to pe.isa"));
      return;
    }
    if (task.file != own_folder / task.file.filename()) {
      warnings.push_back(fmt::format(
          "{} was built for less floating point than {} has, and computes the rest in software; "
          "add that to its ISAS",
          task.file.string(), isa.name));
      return;
    }
  }
}

}  // namespace nocvp
