#pragma once

#include <array>
#include <vector>

#include "hw/routing/routing.h"

namespace nocvp {

// The shortest ways between the routers of a mesh, a torus or a flattened butterfly, in any number
// of dimensions. A router's coordinates are packed into one word, so that a few operations on bits
// find the dimensions in which two routers differ.
class LatticeSteps {
 public:
  explicit LatticeSteps(const Topology& topology);

  [[nodiscard]] Lattice::Rows rows() const { return lattice_.rows; }
  [[nodiscard]] bool has_rings() const {
    return rows() == Lattice::Rows::kRing || rows() == Lattice::Rows::kOneWayRing;
  }
  [[nodiscard]] unsigned dimensions() const { return fields_.size(); }
  [[nodiscard]] unsigned side(unsigned dimension) const { return lattice_.sides[dimension]; }
  [[nodiscard]] unsigned routers() const { return places_.size(); }
  [[nodiscard]] const Attachment& exit_of(NodeId node) const { return topology_.exit_of(node); }
  [[nodiscard]] unsigned coordinate(NodeId router, unsigned dimension) const {
    return places_[raw(router)] >> fields_[dimension].shift & fields_[dimension].mask;
  }

  // These return the lowest and the highest dimension in which two different routers differ.
  [[nodiscard]] unsigned first_difference(NodeId one, NodeId other) const {
    return dimension_of_bit_[lowest_bit(places_[raw(one)] ^ places_[raw(other)])];
  }
  [[nodiscard]] unsigned last_difference(NodeId one, NodeId other) const {
    return dimension_of_bit_[bits_for(places_[raw(one)] ^ places_[raw(other)]) - 1];
  }

  // Returns the outputs that lead closer in a dimension in which the routers differ. Half way round
  // a ring there are two, except beyond the first 16 ports, among which a route cannot choose.
  [[nodiscard]] Route step(NodeId from, NodeId to, unsigned dimension,
                           VcMask vcs = Route::kAnyVc) const {
    const unsigned here = coordinate(from, dimension);
    const unsigned target = coordinate(to, dimension);
    if (rows() == Lattice::Rows::kFull) {
      return {lattice_.port_to(dimension, here, target), vcs};
    }
    const unsigned twice_ahead = 2 * (target - here + one_if(target < here) * side(dimension));
    const unsigned is_ring = one_if(rows() == Lattice::Rows::kRing);
    const unsigned goes_back = one_if(rows() == Lattice::Rows::kLine, target < here) |
                               (is_ring & one_if(twice_ahead > side(dimension)));
    Route route(static_cast<PortId>(raw(lattice_.forward(dimension)) + goes_back), vcs);
    route.outputs *=
        1 + 2 * (is_ring & one_if(twice_ahead == side(dimension), route.skipped_ports == 0));
    return route;
  }

  // Returns the class of VCs, 0 or 1, with which a packet enters a ring. Class 1 is for those that
  // start above their target.
  [[nodiscard]] unsigned dateline_class(NodeId from, NodeId to, unsigned dimension) const {
    return one_if(coordinate(from, dimension) > coordinate(to, dimension));
  }
  // Returns whether an input comes from a neighbour along this dimension of a ring.
  [[nodiscard]] bool runs_along(PortId input, unsigned dimension) const {
    return input == lattice_.forward(dimension) || input == lattice_.backward(dimension);
  }

  [[nodiscard]] unsigned hops(NodeId from, NodeId to) const;
  // Returns the router whose coordinate in each dimension is what `coordinate_in` returns for it.
  template <class Coordinate>
  [[nodiscard]] NodeId router_at(Coordinate coordinate_in) const {
    std::uint32_t id = 0;
    for (unsigned dimension = 0, stride = 1; dimension < dimensions();
         stride *= side(dimension++)) {
      id += stride * coordinate_in(dimension);
    }
    return NodeId{id};
  }

 private:
  struct Field {
    unsigned shift;
    std::uint32_t mask;
  };

  const Topology& topology_;
  Lattice lattice_;
  std::vector<Field> fields_;
  std::array<std::uint8_t, 64> dimension_of_bit_{};
  std::vector<std::uint64_t> places_;
};

// The key of the algorithms that split their VCs in two.
struct VcSplitParameters {
  bool shares_middle_vc = false;
};
void declare_vc_split_key(KeyDeclarer& keys);

// A set of consecutive VCs, split into a lower and an upper half. An odd VC goes to the lower half,
// or to both if they share it.
struct VcHalves {
  VcHalves(VcMask vcs, bool shares_middle_vc);
  explicit VcHalves(const RoutingSetup& setup)
      : VcHalves(low_bits(setup.vcs), setup.own<VcSplitParameters>().shares_middle_vc) {}

  [[nodiscard]] VcMask operator[](unsigned half) const { return halves[half]; }
  [[nodiscard]] bool overlap() const { return (halves[0] & halves[1]) != 0; }

  std::array<VcMask, 2> halves{};
};

// Throws a Misfit unless there are that many VCs. `purpose` says what for.
void require_vcs(const RoutingSetup& setup, unsigned vcs, const char* purpose);

}  // namespace nocvp
