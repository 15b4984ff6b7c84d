#pragma once

#include <cstdint>

#include "platform/chip/chip.h"
#include "platform/observe/statistics/metrics.h"

namespace nocvp {

// What a bufferless network has done in the cycles before some point.
struct DeflectionCounts {
  std::uint64_t routings = 0;  // times that a flit was given an output, its ejection included
  std::uint64_t ejections = 0;
  std::uint64_t deflections = 0;
  std::uint64_t back_routings = 0;
  std::uint64_t pending_flits = 0;        // flits waiting at that point
  std::uint64_t pending_flit_cycles = 0;  // the waiting flits, summed over the cycles
};

DeflectionCounts count_deflections(const Chip& chip, Cycle end);

DeflectionFigures deflection_figures(const DeflectionCounts& opening,
                                     const DeflectionCounts& closing, double node_cycles);

}  // namespace nocvp
