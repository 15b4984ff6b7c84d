#include "platform/plan/workload_check.h"

#include "platform/model/workload/workload_registry.h"

namespace nocvp {

void plan_workload(RunPlan& plan) {
  const Config& config = plan.config;
  const WorkloadConfig& workload = config.workload;
  const bool replays = plan.trace && config.traffic.replay == Replay::kDependencies;
  if (workload.kind == WorkloadKind::kNone && !replays) {
    return;
  }
  const std::string where = config.where(replays ? "traffic.replay" : "workload.kind");
  if (!plan.pe_nodes.empty() || !config.own_nodes.empty() ||
      (workload.kind != WorkloadKind::kNone && plan.trace)) {
    throw InputError(where, "this takes all nodes; leave out firmware, applications and traces");
  }
  for (const auto* entry : spread_over(workload.speeds, plan.nodes(), "node", "a speed")) {
    plan.speeds.push_back(entry == nullptr ? 1 : entry->value);
  }
  if (replays) {
    plan.recording = read_recording(config.traffic.trace, plan.nodes());
    return;
  }
  const std::unique_ptr<PlannedWorkload> planned =
      WorkloadRegistry::make(workload.kind_name(), config, plan.topology->grid);
  plan.make_workload = planned->make;
  if (planned->graph) {
    plan.work_graph = *planned->graph;
  }
}

}  // namespace nocvp
