#pragma once

#include <vector>

#include "platform/plan/import/foreign_settings.h"

namespace nocvp {

// Carries over BookSim's classes, with their patterns, lengths, loads and replies. `sides` are
// those of the nodes' grid.
void convert_booksim_traffic(ForeignSettings& given, const std::vector<std::uint64_t>& sides,
                             Conversion& result);

}  // namespace nocvp
