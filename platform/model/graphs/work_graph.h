#pragma once

#include <optional>
#include <string>
#include <vector>

#include "platform/config/config.h"

namespace nocvp {

// A task graph that models software by run times and message sizes alone. docs/workloads.md has the
// rules.
struct WorkGraph {
  struct Edge {
    unsigned to = 0;
    std::uint64_t bytes = 0;
    std::uint64_t initial = 0;      // for a send: the messages that are already there at the start
    double chance = 1;              // for a call: the probability that it is made
    std::uint64_t reply_bytes = 0;  // for a call: the size of the reply
  };

  struct Task {
    std::string name;
    std::string where;
    std::optional<NodeId> node{};
    std::uint64_t cycles = 0;
    std::uint64_t most_cycles = 0;  // if above `cycles`, each run draws its time between the two
    unsigned threads = 1;
    std::uint64_t period_cycles = 0;
    std::vector<Edge> sends{};
    std::vector<Edge> calls{};
    // above 1 if the task's period is a fraction of the hyperperiod
    std::uint64_t runs_per_iteration = 1;
  };

  std::vector<Task> tasks;
};

// Reads the task graph or draws it at random, and maps its tasks to nodes. Throws an InputError if
// a task has no node or could never start.
WorkGraph plan_work_graph(const Config& config, unsigned nodes);

WorkGraph read_yaml_graph(const std::filesystem::path& file);
WorkGraph read_tgff_graph(const std::filesystem::path& file, double cycles_per_unit,
                          double bytes_per_unit);

}  // namespace nocvp
