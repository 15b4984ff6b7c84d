#pragma once

#include "platform/plan/import/foreign_settings.h"

namespace nocvp {

// Carries over BookSim's pattern, packet length and rate. `dimensions` is 0 for anynet.
void convert_booksim_traffic(ForeignSettings& given, unsigned dimensions, Conversion& result);

}  // namespace nocvp
