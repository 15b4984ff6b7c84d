#pragma once

#include "platform/plan/run_plan.h"

namespace nocvp {

// Throws an InputError if the chip of this plan cannot fit the host's memory. It counts what the
// modules take before the first cycle, and errs on the low side.
void check_memory(const RunPlan& plan);

}  // namespace nocvp
