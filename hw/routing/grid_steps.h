#pragma once

#include <algorithm>
#include <vector>

#include "hw/routing/routing.h"

namespace nocvp {

inline const Grid& flat_mesh_of(const RoutingSetup& setup) {
  if (!setup.topology.is_flat_mesh()) {
    throw Misfit(
        "needs a two-dimensional mesh with one node on each router; use auto, or change the "
        "topology");
  }
  return setup.topology.grid;
}

// The shortest ways along each dimension of a mesh, a torus or a ring.
class GridSteps {
 public:
  explicit GridSteps(const Topology& topology)
      : shape_(topology.shape), sides_(topology.grid.sides()) {
    if (!topology.is_grid()) {
      throw Misfit("needs a mesh, a torus or a ring; use auto, or change the topology");
    }
    for (std::uint32_t node = 0; node < topology.nodes(); ++node) {
      places_.push_back(topology.grid.place(NodeId{node}));
    }
  }

  // Returns the outputs that lead closer in a dimension: none if the coordinate is right, and both
  // if the destination is half way round a torus.
  [[nodiscard]] PortMask outputs(const RouteQuery& query, unsigned dimension) const {
    const unsigned here = places_[raw(query.router)][dimension];
    const unsigned target = places_[raw(query.destination)][dimension];
    unsigned forward = one_if(target > here);
    unsigned backward = one_if(target < here);
    if (shape_ != NetworkGraph::Shape::kMesh) {
      const unsigned ahead = target - here + backward * sides_[dimension];
      const unsigned one_way = one_if(shape_ == NetworkGraph::Shape::kOneWayTorus);
      forward = one_if(ahead != 0) & (one_way | one_if(2 * ahead <= sides_[dimension]));
      backward = one_if(one_way == 0, 2 * ahead >= sides_[dimension]);
    }
    return forward << raw(kForward[dimension]) | backward << raw(kBackward[dimension]);
  }

  // Returns the first dimension in `order` whose coordinate is wrong, or else the last one.
  [[nodiscard]] unsigned next_dimension(const RouteQuery& query, const Coordinates& order) const {
    const Coordinates& here = places_[raw(query.router)];
    const Coordinates& target = places_[raw(query.destination)];
    const unsigned first_is_right = one_if(here[order[0]] == target[order[0]]);
    return order[first_is_right + (first_is_right & one_if(here[order[1]] == target[order[1]]))];
  }

  // Returns the dateline class, 0 or 1. It changes just where a packet crosses the link that closes
  // a ring, and in each direction only one way, so the channels of a ring cannot wait in a cycle.
  [[nodiscard]] unsigned dateline_class(const RouteQuery& query, unsigned dimension) const {
    return places_[raw(query.router)][dimension] > places_[raw(query.destination)][dimension] ? 1
                                                                                              : 0;
  }

 private:
  NetworkGraph::Shape shape_;
  Coordinates sides_;
  std::vector<Coordinates> places_;
};

inline constexpr Coordinates kXFirst{0, 1, 2};
inline constexpr Coordinates kYFirst{1, 0, 2};

}  // namespace nocvp
