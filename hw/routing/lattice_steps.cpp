#include "hw/routing/lattice_steps.h"

#include <fmt/format.h>

#include <algorithm>

namespace nocvp {
namespace {

const Lattice& lattice_of(const Topology& topology) {
  if (!topology.lattice) {
    throw Misfit(
        "needs a mesh, a torus, a ring or a flattened butterfly; use auto, or change the topology");
  }
  return *topology.lattice;
}

}  // namespace

LatticeSteps::LatticeSteps(const Topology& topology)
    : topology_(topology), lattice_(lattice_of(topology)), places_(topology.routers) {
  unsigned shift = 0;
  unsigned stride = 1;
  for (const unsigned length : lattice_.sides) {
    const unsigned bits = bits_for(length - 1);
    std::fill_n(dimension_of_bit_.begin() + shift, bits, fields_.size());
    fields_.push_back({shift, static_cast<std::uint32_t>(low_bits(bits))});
    for (std::size_t router = 0; router < places_.size(); ++router) {
      places_[router] |= router / stride % length << shift;
    }
    shift += bits;
    stride *= length;
  }
}

unsigned LatticeSteps::hops(NodeId from, NodeId to) const {
  unsigned sum = 0;
  for (unsigned dimension = 0; dimension < dimensions(); ++dimension) {
    const unsigned here = coordinate(from, dimension);
    const unsigned target = coordinate(to, dimension);
    const unsigned ahead = (target + side(dimension) - here) % side(dimension);
    switch (rows()) {
      case Lattice::Rows::kLine: sum += std::max(here, target) - std::min(here, target); break;
      case Lattice::Rows::kRing: sum += std::min(ahead, side(dimension) - ahead); break;
      case Lattice::Rows::kOneWayRing: sum += ahead; break;
      case Lattice::Rows::kFull: sum += std::min(ahead, 1U); break;
    }
  }
  return sum;
}

void declare_vc_split_key(KeyDeclarer& keys) {
  keys.flag({"network.share_middle_vc", "",
             "Lets both halves of an odd number of VCs use the middle one, as BookSim does; the "
             "network can then deadlock"},
            keys.parameters<VcSplitParameters>().shares_middle_vc);
}

VcHalves::VcHalves(VcMask vcs, bool shares_middle_vc) {
  const unsigned first = lowest_bit(vcs);
  const unsigned count = count_bits(vcs);
  halves[0] = low_bits((count + 1) / 2) << first;
  halves[1] = vcs & ~low_bits(first + (shares_middle_vc ? count / 2 : (count + 1) / 2));
}

void require_vcs(const RoutingSetup& setup, unsigned vcs, const char* purpose) {
  if (setup.vcs < vcs) {
    throw Misfit(fmt::format(
        "needs {} VCs here, {}; use the vc router with network.vcs at that or more", vcs, purpose));
  }
}

}  // namespace nocvp
