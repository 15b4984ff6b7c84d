#pragma once

#include <fmt/format.h>

#include <string>
#include <vector>

namespace nocvp {

// Writes rising ids as the keys take them, such as 0-2,5.
inline std::string ranges_of_ids(const std::vector<unsigned>& ids) {
  std::vector<std::string> ranges;
  for (std::size_t first = 0, last = 0; first < ids.size(); first = ++last) {
    while (last + 1 < ids.size() && ids[last + 1] == ids[last] + 1) {
      ++last;
    }
    ranges.push_back(first == last ? fmt::format("{}", ids[first])
                                   : fmt::format("{}-{}", ids[first], ids[last]));
  }
  return fmt::format("{}", fmt::join(ranges, ","));
}

}  // namespace nocvp
