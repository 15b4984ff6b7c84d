#pragma once

#include "platform/plan/run_plan.h"

namespace nocvp {

// Adds the trace and the synthetic traffic of each class to a plan that has its PEs. Throws an
// InputError if they do not suit the chip.
void plan_traffic(RunPlan& plan);

}  // namespace nocvp
