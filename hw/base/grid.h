#pragma once

#include "hw/base/ids.h"

namespace nocvp {

// The ports of a router on a grid. East is x + 1 and north is y + 1.
inline constexpr PortId kEast{0};
inline constexpr PortId kWest{1};
inline constexpr PortId kNorth{2};
inline constexpr PortId kSouth{3};
inline constexpr PortId kLocal{4};

struct Grid {
  unsigned width = 4;
  unsigned height = 4;

  [[nodiscard]] unsigned nodes() const { return width * height; }
  [[nodiscard]] unsigned x(NodeId node) const { return raw(node) % width; }
  [[nodiscard]] unsigned y(NodeId node) const { return raw(node) / width; }
  [[nodiscard]] NodeId node(unsigned x, unsigned y) const { return NodeId{y * width + x}; }
};

}  // namespace nocvp
