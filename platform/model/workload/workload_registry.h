#pragma once

#include <functional>
#include <memory>

#include "hw/component/registry.h"
#include "platform/config/key_table.h"
#include "platform/model/workload/reactive_workload.h"
#include "platform/model/workload/workload_plan.h"

namespace nocvp {

// What is known of a workload before its chip is built.
struct PlannedWorkload {
  using Factory = std::function<std::unique_ptr<Workload>(const WorkloadSetup&)>;

  // Plans a workload that has nothing to check or read, and is made from a WorkloadSetup.
  template <class Kind>
  static std::unique_ptr<PlannedWorkload> of(const Config& /*config*/, const Grid& /*grid*/) {
    auto planned = std::make_unique<PlannedWorkload>();
    planned->make = [](const WorkloadSetup& setup) { return std::make_unique<Kind>(setup); };
    return planned;
  }

  Factory make;
  std::shared_ptr<const WorkGraph> graph;  // null unless the workload runs a task graph
};

// The values of workload.kind. A registered function reads the workload's files, and throws an
// InputError if the workload does not suit the configuration or the nodes:
//   const bool kRegistered = WorkloadRegistry::add("ping", PlannedWorkload::of<Ping>,
//   declare_keys);
using WorkloadRegistry = Registry<PlannedWorkload, const Config&, const Grid&>;

// These declare keys that several workloads share.
void declare_task_size_keys(KeyTable& keys);
void declare_task_arrival_keys(KeyTable& keys);

}  // namespace nocvp
