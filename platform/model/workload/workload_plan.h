#pragma once

#include <memory>

#include "hw/util/random.h"
#include "platform/model/graphs/work_graph.h"
#include "platform/model/workload/recording.h"
#include "platform/model/workload/workload.h"

namespace nocvp {

// What a ReactiveWorkload is made from. The referenced objects must outlive the workload.
struct WorkloadSetup {
  Fabric& fabric;
  const Config& config;
  const Grid& grid;
  const std::vector<double>& speeds;  // the relative speed of each node
};

std::unique_ptr<Workload> make_graph_workload(const WorkloadSetup& setup, const WorkGraph& graph);
std::unique_ptr<Workload> make_distributor_workload(const WorkloadSetup& setup);
std::unique_ptr<Workload> make_memory_workload(const WorkloadSetup& setup);
std::unique_ptr<Workload> make_dependent_replay(const WorkloadSetup& setup,
                                                const Recording& recording);

// Returns the cycles that a PE of that speed takes for `work` cycles of work at speed 1, rounded
// up.
inline std::uint64_t cycles_at(double speed, std::uint64_t work) {
  return rounded_up(static_cast<double>(work) / speed);
}

}  // namespace nocvp
