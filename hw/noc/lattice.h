#pragma once

#include <cstdint>
#include <vector>

#include "hw/noc/ids.h"

namespace nocvp {

// Routers that lie in rows along any number of dimensions. The first dimension counts fastest in a
// router's id.
struct Lattice {
  // How the routers of one row are joined.
  enum class Rows : std::uint8_t {
    kLine,        // each to its neighbours, as in a mesh
    kRing,        // the last to the first as well, as in a torus
    kOneWayRing,  // a ring with links only towards the higher coordinate
    kFull,        // each to all others, as in a flattened butterfly
  };

  // Returns the output from coordinate `from` to `to` in a fully joined row.
  [[nodiscard]] PortId port_to(unsigned dimension, unsigned from, unsigned to) const {
    return static_cast<PortId>(raw(first_ports[dimension]) + to - (to > from ? 1 : 0));
  }
  // These return the outputs towards the higher and the lower coordinate in any other row.
  [[nodiscard]] PortId forward(unsigned dimension) const { return first_ports[dimension]; }
  [[nodiscard]] PortId backward(unsigned dimension) const {
    return static_cast<PortId>(raw(first_ports[dimension]) + 1);
  }

  Rows rows = Rows::kLine;
  std::vector<unsigned> sides;
  std::vector<PortId> first_ports;  // the lowest port of each dimension
};

}  // namespace nocvp
