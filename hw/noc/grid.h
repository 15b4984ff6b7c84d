#pragma once

#include <array>

#include "hw/noc/ids.h"

namespace nocvp {

// The ports of a router on a grid. East is x + 1, north is y + 1 and up is z + 1.
inline constexpr PortId kEast{0};
inline constexpr PortId kWest{1};
inline constexpr PortId kNorth{2};
inline constexpr PortId kSouth{3};
inline constexpr PortId kLocal{4};
inline constexpr PortId kUp{5};
inline constexpr PortId kDown{6};

// These give, for x, y and z, the port towards the higher coordinate and towards the lower.
inline constexpr unsigned kDimensions = 3;
inline constexpr std::array<PortId, kDimensions> kForward{kEast, kNorth, kUp};
inline constexpr std::array<PortId, kDimensions> kBackward{kWest, kSouth, kDown};

constexpr PortId opposite(PortId port) {
  constexpr std::array kOpposites{kWest, kEast, kSouth, kNorth, kLocal, kDown, kUp};
  return kOpposites[raw(port)];
}

using Coordinates = std::array<unsigned, kDimensions>;

struct Grid {
  unsigned width = 4;
  unsigned height = 4;
  unsigned depth = 1;

  [[nodiscard]] unsigned nodes() const { return width * height * depth; }
  [[nodiscard]] unsigned x(NodeId node) const { return raw(node) % width; }
  [[nodiscard]] unsigned y(NodeId node) const { return raw(node) / width % height; }
  [[nodiscard]] unsigned z(NodeId node) const { return raw(node) / width / height; }
  [[nodiscard]] NodeId node(unsigned x, unsigned y, unsigned z = 0) const {
    return NodeId{(z * height + y) * width + x};
  }

  [[nodiscard]] Coordinates sides() const { return {width, height, depth}; }
  [[nodiscard]] Coordinates place(NodeId node) const { return {x(node), y(node), z(node)}; }
  [[nodiscard]] NodeId node(const Coordinates& place) const {
    return node(place[0], place[1], place[2]);
  }
};

}  // namespace nocvp
