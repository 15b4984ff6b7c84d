#pragma once

#include "platform/plan/run_plan.h"

namespace nocvp {

// Throws an InputError if the plan needs a feature that its network level lacks. The faults must
// have been planned.
void plan_level(RunPlan& plan);

}  // namespace nocvp
