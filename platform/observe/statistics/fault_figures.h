#pragma once

#include "platform/chip/chip.h"
#include "platform/observe/statistics/metrics.h"

namespace nocvp {

// Adds what the links and the reliable interfaces have counted over the whole run.
void add_fault_figures(const Chip& chip, Metrics& metrics);

}  // namespace nocvp
