#pragma once

#include <vector>

#include "platform/plan/import/foreign_settings.h"

namespace nocvp {

// Carries over BookSim's topology and routing. Returns the sides of the nodes' grid, which is empty
// for a network without coordinates.
std::vector<std::uint64_t> convert_booksim_network(ForeignSettings& given, Conversion& result);

}  // namespace nocvp
