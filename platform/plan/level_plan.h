#pragma once

#include "platform/plan/run_plan.h"

namespace nocvp {

// Throws an InputError for what the network's level lacks. The faults must have been planned.
void plan_level(RunPlan& plan);

}  // namespace nocvp
