#pragma once

#include <systemc>

#include "platform/plan/run_plan.h"

namespace nocvp {

// The period of the chip's clock, to the nearest step of SystemC's time.
sc_core::sc_time clock_period(const Config& config);

// Fits the clock to the time resolution that the program has set. If the period must be rounded by
// more than the default resolution would, `clock_mhz` becomes the rate that results, with a
// warning.
void plan_clock(RunPlan& plan);

// Throws an InputError if the time resolution does not suit the hardware level's signals.
void check_time_of_pins(const RunPlan& plan);

// Throws an InputError unless SystemC's time can express every nanosecond of a co-simulation.
void check_cosim_time(const Config& config);

}  // namespace nocvp
