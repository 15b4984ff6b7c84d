#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "platform/config/application_entry.h"
#include "platform/model/tasks/task_graph.h"

namespace nocvp {

// Returns the ELF that a PE runs for a task, or an empty path if there is none. `usual` is its path
// for rv32imac. Without one of the PE's own variant, one that needs less floating point will do.
std::filesystem::path find_task_program(const std::filesystem::path& usual,
                                        const InstructionSet& isa);

// Returns the first variant that has a program for every task, with the extensions that those
// programs were built with. If there is none, it returns the one that lacks the fewest.
const InstructionSet& instruction_set_of_tasks(const std::vector<ApplicationEntry>& applications);

// Adds a warning for a graph whose programs need more than the PEs have, or leave their FPU idle.
void warn_of_task_programs(const TaskGraph& graph, const InstructionSet& isa,
                           std::vector<std::string>& warnings);

}  // namespace nocvp
