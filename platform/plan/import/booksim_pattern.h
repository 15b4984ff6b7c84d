#pragma once

#include <vector>

#include "platform/plan/import/foreign_settings.h"

namespace nocvp {

// Returns our traffic keys, without their section, for the pattern of one of BookSim's classes.
// `of_class` has that class's `traffic`, and `sides` are those of the nodes' grid.
Json convert_booksim_pattern(ForeignSettings& given, ForeignSettings& of_class,
                             const std::vector<std::uint64_t>& sides, Conversion& result);

}  // namespace nocvp
