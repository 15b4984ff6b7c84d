#pragma once

#include <memory>

#include "hw/routing/routing.h"

namespace nocvp {

// How a packet gets the place that it visits on its way.
enum class Waypoint : std::uint8_t {
  kOnTheWay,     // at random among those on a shortest path (ROMM)
  kAnywhere,     // at random among all (Valiant)
  kIfCongested,  // at random, but only if that promises less delay than the shortest path (UGAL)
};

struct UgalParameters {
  unsigned threshold_flits = 2;
};

// These make an algorithm that leads a packet to a waypoint first, and then to its destination.
std::unique_ptr<Routing> make_lattice_two_phase(const RoutingSetup& setup, Waypoint waypoint);
std::unique_ptr<Routing> make_dragonfly_two_phase(const RoutingSetup& setup, Waypoint waypoint);

void declare_ugal_key(KeyDeclarer& keys);

// Returns the traits that all of these algorithms have.
inline RoutingTraits two_phase_traits(Waypoint waypoint, bool is_proven) {
  RoutingTraits traits = by_destination(is_proven);
  traits.has_state = traits.draws = true;
  traits.reads_congestion = waypoint == Waypoint::kIfCongested;
  return traits;
}

}  // namespace nocvp
