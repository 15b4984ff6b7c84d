#pragma once

#include <algorithm>
#include <numeric>
#include <optional>
#include <string>
#include <vector>

#include "hw/noc/ids.h"

namespace nocvp {

// What a workload of tasks has done since cycle 0.
struct WorkloadFigures {
  struct Task {
    std::string name;
    NodeId node;
    std::uint64_t runs;
    Cycle last_end;
  };

  [[nodiscard]] std::optional<double> mean_utilisation(Cycle end) const {
    if (busy_cycles.empty()) {
      return std::nullopt;
    }
    return std::accumulate(busy_cycles.begin(), busy_cycles.end(), 0.0) /
           static_cast<double>(busy_cycles.size()) / static_cast<double>(raw(end));
  }

  std::uint64_t issued = 0;
  std::uint64_t completed = 0;
  std::uint64_t task_cycles = 0;  // the cycles from issue to completion, summed over the tasks
  std::vector<std::uint64_t> busy_cycles;     // for each PE; empty if the workload has no tasks
  std::vector<Task> tasks;                    // filled only by the workload of a task graph
  std::vector<std::uint64_t> batch_cycles{};  // the time that each finished batch of traffic took
};

}  // namespace nocvp
