#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "hw/kernel/signals.h"
#include "platform/config/config.h"
#include "platform/model/tasks/task_graph.h"

namespace nocvp {

struct PlannedApplication {
  std::shared_ptr<const TaskGraph> graph;
  std::string name;  // the graph's name, with #2 for its second entry and so on
  Cycle arrival{};
  unsigned first_task = 0;
  std::vector<NamedNumber> parameters;
  std::string where;
};

struct PlannedTask {
  unsigned application = 0;
  unsigned index = 0;             // the task's place in its graph
  std::optional<unsigned> slave;  // set if the task is mapped statically
};

struct PlannedSlave {
  NodeId node{};
  unsigned vni = 0;  // the kind of VNI that the slave can offer a task
};

// The applications of a run, and the PEs that serve them. A task's id is its place in `tasks`.
struct KernelPlan {
  bool is_big_endian = false;
  std::string riscv_isa;  // empty for another family
  NodeId master{};
  std::vector<PlannedSlave> slaves;
  std::vector<PlannedApplication> applications;
  std::vector<PlannedTask> tasks;
  StateNames labels{"task", {"-"}};  // "-", then each task's "application/task"
  std::vector<std::uint32_t> repository;

  [[nodiscard]] std::optional<unsigned> slave_index(NodeId node) const;
  // Returns the nodes that run the kernel: the slaves, and then the master.
  [[nodiscard]] std::vector<NodeId> pes() const;
  [[nodiscard]] const GraphTask& graph_task(unsigned id) const {
    return applications[tasks[id].application].graph->tasks[tasks[id].index];
  }
  [[nodiscard]] const std::string& label(unsigned id) const { return labels.words[id + 1]; }
};

// Plans the applications on `slaves`, which must be in rising order. Throws an InputError unless
// each application fits the empty chip.
KernelPlan plan_kernel(const Config& config, const InstructionSet& isa, NodeId master,
                       std::vector<PlannedSlave> slaves);

}  // namespace nocvp
