#pragma once

#include <optional>
#include <string>
#include <vector>

#include "platform/config/config.h"

namespace nocvp {

// Tasks that stand for software by their times and volumes. docs/workloads.md has the rules.
struct WorkGraph {
  struct Edge {
    unsigned to = 0;
    std::uint64_t bytes = 0;
    std::uint64_t initial = 0;      // of a send: the messages that are there at the start
    double chance = 1;              // of a call
    std::uint64_t reply_bytes = 0;  // likewise
  };

  struct Task {
    std::string name;
    std::string where;
    std::optional<NodeId> node{};
    std::uint64_t cycles = 0;
    std::uint64_t most_cycles = 0;  // if that is more, each run draws its time
    unsigned threads = 1;
    std::uint64_t period_cycles = 0;
    std::vector<Edge> sends{};
    std::vector<Edge> calls{};
    std::uint64_t runs_per_iteration = 1;  // more if its period is a part of the hyperperiod
  };

  std::vector<Task> tasks;
};

// Reads or draws the graph, and maps it. Throws an InputError if a task has no node or could never
// start.
WorkGraph plan_work_graph(const Config& config, unsigned nodes);

WorkGraph read_yaml_graph(const std::filesystem::path& file);
WorkGraph read_tgff_graph(const std::filesystem::path& file, double cycles_per_unit,
                          double bytes_per_unit);

}  // namespace nocvp
