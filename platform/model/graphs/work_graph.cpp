#include "platform/model/graphs/work_graph.h"

#include <algorithm>
#include <numeric>

#include "hw/util/digraph.h"
#include "hw/util/random.h"
#include "platform/io/text.h"

namespace nocvp {
namespace {

// Draws a graph with a task for each node. Edges follow a random order of the tasks, so there is no
// cycle.
WorkGraph random_graph(const Config& config, unsigned nodes) {
  const WorkloadConfig& workload = config.workload;
  RandomStream random(config.seed, "random tasks");
  WorkGraph graph;
  for (std::uint32_t index = 0; index < nodes; ++index) {
    graph.tasks.push_back({fmt::format("t{}", index), "workload", NodeId{index}, 1,
                           2 * std::uint64_t{workload.task_cycles} - 1});
    std::swap(graph.tasks[index].node, graph.tasks[random.below(index + 1)].node);
  }
  for (unsigned index = 0; index + 1 < nodes; ++index) {
    for (unsigned edge = 0; edge < workload.successors; ++edge) {
      graph.tasks[index].sends.push_back({index + 1 + random.below(nodes - index - 1),
                                          1 + random.below(2 * workload.message_bytes - 1)});
    }
  }
  return graph;
}

void map_tasks(const Config& config, unsigned nodes, WorkGraph& graph) {
  std::map<std::string, WorkGraph::Task*> by_name;
  for (WorkGraph::Task& task : graph.tasks) {
    by_name[task.name] = &task;
  }
  for (const NamedNumber& entry : config.workload.mapping) {
    if (by_name.count(entry.name) == 0) {
      throw InputError(entry.where, "the graph has no task {}; use its names, such as {}",
                       in_quotes(entry.name), graph.tasks[0].name);
    }
    by_name[entry.name]->node = static_cast<NodeId>(entry.value);
  }
  std::uint32_t next = 0;
  for (WorkGraph::Task& task : graph.tasks) {
    if (!task.node && config.workload.placement == Placement::kGiven) {
      throw InputError(task.where,
                       "the task {} has no node; name one in workload.mapping, or set "
                       "workload.placement to round_robin",
                       task.name);
    }
    task.node = task.node ? *task.node : NodeId{next++ % nodes};
    if (raw(*task.node) >= nodes) {
      throw InputError(task.where,
                       "the task {} is on node {}; use 0 to {}, or a larger network.size",
                       task.name, raw(*task.node), nodes - 1);
    }
  }
}

void refuse_cycles(const WorkGraph& graph, std::vector<WorkGraph::Edge> WorkGraph::Task::*edges,
                   const char* problem) {
  Digraph waits{graph.tasks.size(), {}};
  for (std::uint32_t from = 0; from < graph.tasks.size(); ++from) {
    for (const WorkGraph::Edge& edge : graph.tasks[from].*edges) {
      waits.edges.insert(waits.edges.end(), edge.initial == 0 ? 1 : 0, {from, edge.to});
    }
  }
  const std::vector<std::uint32_t> cycle = find_cycle(waits);
  std::string names;
  for (const std::uint32_t task : cycle) {
    names += graph.tasks[task].name + " -> ";
  }
  if (!cycle.empty()) {
    throw InputError(graph.tasks[cycle[0]].where, "the cycle {}{} {}", names,
                     graph.tasks[cycle[0]].name, problem);
  }
}

void check_called_tasks(const WorkGraph& graph) {
  std::vector<bool> is_called(graph.tasks.size());
  for (const WorkGraph::Task& task : graph.tasks) {
    for (const WorkGraph::Edge& call : task.calls) {
      is_called[call.to] = true;
    }
  }
  for (std::size_t from = 0; from < graph.tasks.size(); ++from) {
    for (const WorkGraph::Edge& send : graph.tasks[from].sends) {
      if (is_called[from] || is_called[send.to]) {
        const WorkGraph::Task& task = graph.tasks[is_called[from] ? from : send.to];
        throw InputError(
            task.where,
            "the task {} is called, so it runs once for each call; give it no sends, in or out",
            task.name);
      }
    }
  }
}

}  // namespace

WorkGraph plan_work_graph(const Config& config, unsigned nodes) {
  const WorkloadConfig& workload = config.workload;
  if (workload.kind == WorkloadKind::kGraph && workload.graph.empty()) {
    throw InputError(config.where("workload.kind"),
                     "there is no graph; name a YAML or TGFF file in workload.graph");
  }
  WorkGraph graph;
  if (workload.kind == WorkloadKind::kRandomTasks) {
    graph = random_graph(config, nodes);
  } else if (lower_case(workload.graph.filename().string()).find(".tgff") != std::string::npos) {
    graph = read_tgff_graph(workload.graph, workload.tgff_cycles, workload.tgff_bytes);
  } else {
    graph = read_yaml_graph(workload.graph);
  }
  refuse_cycles(graph, &WorkGraph::Task::sends,
                "cannot start; give one of its sends `initial: 1`, or remove one");
  refuse_cycles(graph, &WorkGraph::Task::calls,
                "of calls could wait for its own threads; remove one");
  check_called_tasks(graph);
  map_tasks(config, nodes, graph);
  return graph;
}

}  // namespace nocvp
