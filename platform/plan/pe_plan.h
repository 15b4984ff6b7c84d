#pragma once

#include "platform/plan/run_plan.h"

namespace nocvp {

// Gives the nodes their firmware, be it the user's or the kernel, their VNIs and their
// applications.
void plan_pes(RunPlan& plan);

}  // namespace nocvp
