#pragma once

#include <filesystem>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "platform/config/application_entry.h"
#include "platform/input/elf/firmware.h"

namespace nocvp {

struct GraphTask {
  std::string name;
  std::string where;
  std::filesystem::path file;  // the task's program file
  std::shared_ptr<const Firmware> program;
  std::vector<unsigned> inputs;  // indices into TaskGraph::tasks, as are the outputs
  std::vector<unsigned> outputs;
  unsigned vni = 0;  // the kind of VNI that the task needs
  bool uses_devices = false;
};

struct TaskGraph {
  std::string name;
  std::filesystem::path file;
  std::vector<GraphTask> tasks;
  std::vector<NamedNumber> parameters;
};

// Reads the graph that an entry names, and the program of each task beside it.
TaskGraph read_task_graph(const ApplicationEntry& entry, const InstructionSet& isa);

// Returns the paths that the programs of an entry's tasks have if they are built for rv32imac.
std::set<std::filesystem::path> usual_task_programs(const ApplicationEntry& entry);

// Returns the index of the named task. Throws an InputError at `where` if the graph has no such
// task.
unsigned find_task(const TaskGraph& graph, const std::string& name, const std::string& where);

}  // namespace nocvp
