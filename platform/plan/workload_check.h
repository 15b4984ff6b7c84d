#pragma once

#include "platform/plan/run_plan.h"

namespace nocvp {

// Adds the `workload` section to a plan that has its PEs and its traffic. Throws an InputError if
// the workload does not suit them.
void plan_workload(RunPlan& plan);

}  // namespace nocvp
