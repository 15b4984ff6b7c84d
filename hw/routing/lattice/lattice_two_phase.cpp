#include <algorithm>

#include "hw/routing/lattice_steps.h"
#include "hw/routing/two_phase.h"

namespace nocvp {
namespace {

// Dimension-order routing to a waypoint on the lower half of the VCs, and from there to the
// destination on the upper half. On a torus each half is split again, into dateline classes.
class LatticeTwoPhaseRouting final : public Routing {
 public:
  LatticeTwoPhaseRouting(const RoutingSetup& setup, Waypoint waypoint)
      : Routing(two_phase_traits(waypoint, !VcHalves(setup).overlap())),
        steps_(setup.topology),
        waypoint_(waypoint),
        threshold_flits_(setup.own<UgalParameters>().threshold_flits) {
    if (waypoint == Waypoint::kOnTheWay && steps_.rows() != Lattice::Rows::kLine) {
      throw Misfit("needs a mesh; use valiant, or change the topology");
    }
    require_vcs(setup, steps_.has_rings() ? 4 : 2,
                steps_.has_rings() ? "two dateline classes for each of its two phases"
                                   : "one for each of its two phases");
    const VcHalves phases(setup);
    for (unsigned phase = 0; phase < 2; ++phase) {
      vcs_[phase] = steps_.has_rings() ? VcHalves(phases[phase], false).halves
                                       : std::array{phases[phase], phases[phase]};
    }
  }

  [[nodiscard]] bool is_thread_safe() const override { return true; }

  [[nodiscard]] Route route(const RouteQuery& query) const override {
    const auto [target, port] = steps_.exit_of(query.destination);
    Progress progress(query.state);
    if (query.state == 0) {
      progress.waypoint = choose_waypoint(query, target);
    }
    // In a flattened butterfly a packet that passes its destination gets off there, as in BookSim.
    if (progress.phase == 0 &&
        (query.router == progress.waypoint ||
         (query.router == target && steps_.rows() == Lattice::Rows::kFull))) {
      progress = Progress(0);
      progress.phase = 1;
    }
    const NodeId next = progress.phase == 0 ? progress.waypoint : target;
    if (query.router == next) {
      return {port};
    }
    const unsigned dimension = steps_.first_difference(query.router, next);
    if (steps_.has_rings() && (std::exchange(progress.ring, dimension + 1) != dimension + 1 ||
                               steps_.rows() == Lattice::Rows::kOneWayRing)) {
      progress.dateline_class = steps_.dateline_class(query.router, next, dimension);
    }
    return steps_.step(query.router, next, dimension, vcs_[progress.phase][progress.dateline_class])
        .with_state(progress.state());
  }

 private:
  // The fields of a packet's RoutingState. Bit 0 is set, so that no state looks like the first.
  struct Progress {
    explicit Progress(RoutingState bits)
        : phase(bits >> 1 & 1),
          dateline_class(bits >> 2 & 1),
          ring(bits >> 3 & 31),
          waypoint(NodeId{bits >> 8}) {}
    [[nodiscard]] RoutingState state() const {
      return 1 | phase << 1 | dateline_class << 2 | ring << 3 | raw(waypoint) << 8;
    }

    unsigned phase;
    unsigned dateline_class;
    unsigned ring;  // one more than the dimension that the packet travels along, or 0
    NodeId waypoint;
  };

  // Returns the packet's own router if it is to go straight to its destination.
  [[nodiscard]] NodeId choose_waypoint(const RouteQuery& query, NodeId target) const {
    if (waypoint_ == Waypoint::kAnywhere) {
      return NodeId{query.draw(steps_.routers())};
    }
    const NodeId drawn = steps_.router_at([&](unsigned dimension) {
      const unsigned here = steps_.coordinate(query.router, dimension);
      const unsigned there = steps_.coordinate(target, dimension);
      const unsigned distance = std::max(here, there) - std::min(here, there);
      if (waypoint_ == Waypoint::kOnTheWay) {
        return std::min(here, there) + query.draw(distance + 1);
      }
      return distance == 0 ? here : query.draw(steps_.side(dimension));
    });
    return waypoint_ == Waypoint::kOnTheWay ||
                   (drawn != query.router && is_detour_better(query, drawn, target))
               ? drawn
               : query.router;
  }

  [[nodiscard]] bool is_detour_better(const RouteQuery& query, NodeId waypoint,
                                      NodeId target) const {
    return query.congestion_says([&](const Congestion& congestion) {
      const auto queued_towards = [&](NodeId next) {
        return congestion.used_credits(
            steps_.step(query.router, next, steps_.first_difference(query.router, next))
                .first_output());
      };
      return steps_.hops(query.router, target) * queued_towards(target) >
             (steps_.hops(query.router, waypoint) + steps_.hops(waypoint, target)) *
                     queued_towards(waypoint) +
                 threshold_flits_;
    });
  }

  LatticeSteps steps_;
  Waypoint waypoint_;
  unsigned threshold_flits_;
  std::array<std::array<VcMask, 2>, 2> vcs_{};  // by phase and dateline class
};

}  // namespace

std::unique_ptr<Routing> make_lattice_two_phase(const RoutingSetup& setup, Waypoint waypoint) {
  return std::make_unique<LatticeTwoPhaseRouting>(setup, waypoint);
}

}  // namespace nocvp
