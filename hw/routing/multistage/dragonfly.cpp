// The routing algorithms of a dragonfly. A packet moves up to the next set of VCs on each global
// link that it takes, which breaks every cycle of channels (Kim and others).
#include "hw/noc/dragonfly.h"

#include "hw/routing/lattice_steps.h"
#include "hw/routing/two_phase.h"

namespace nocvp {
namespace {

Dragonfly dragonfly_of(const Topology& topology) {
  if (topology.shape != NetworkGraph::Shape::kDragonfly) {
    throw Misfit("needs a dragonfly; use auto, or change the topology");
  }
  return {topology.radix, (topology.routers / topology.radix - 1) / topology.radix};
}

// Returns the VCs of one of `sets` equal sets.
VcMask vc_set(unsigned vcs, unsigned sets, unsigned index) {
  return low_bits(vcs * (index + 1) / sets) & ~low_bits(vcs * index / sets);
}

// Routes by at most a local, a global and a local link. BookSim's form uses only VCs 0 and 1,
// however many there are, and keeps a packet on its VC up to the node.
class MinimalDragonflyRouting final : public Routing {
 public:
  MinimalDragonflyRouting(const RoutingSetup& setup, bool is_booksims)
      : Routing({true, false, false, true}),
        topology_(setup.topology),
        dragonfly_(dragonfly_of(setup.topology)),
        vcs_(is_booksims ? 2 : setup.vcs),
        is_booksims_(is_booksims) {
    require_vcs(setup, 2, "one before its global link and one from there on");
  }

  [[nodiscard]] bool is_thread_safe() const override { return true; }

  [[nodiscard]] Route route(const RouteQuery& query) const override {
    const auto [target, port] = topology_.exit_of(query.destination);
    const PortId output =
        query.router == target ? port : dragonfly_.towards_router(query.router, target);
    const bool has_crossed = raw(query.input) < dragonfly_.link_ports() &&
                             (vc_set(vcs_, 2, 1) & bit(raw(query.input_vc))) != 0;
    return {output, query.router == target && !is_booksims_
                        ? Route::kAnyVc
                        : vc_set(vcs_, 2, has_crossed || dragonfly_.is_global(output) ? 1 : 0)};
  }

 private:
  const Topology& topology_;
  Dragonfly dragonfly_;
  unsigned vcs_;
  bool is_booksims_;
};

// UGAL takes a detour for twice as long as the shortest path.
bool is_detour_better(const RouteQuery& query, PortId direct, PortId detour,
                      unsigned threshold_flits) {
  return query.congestion_says([&](const Congestion& congestion) {
    return congestion.used_credits(direct) > 2 * congestion.used_credits(detour) + threshold_flits;
  });
}

// Routes by way of a third group. The state's bit 0 is set, bits 1 and 2 count the global links
// that the packet has taken, and the rest is one more than the group that it has yet to visit, or
// 0.
class DragonflyTwoPhaseRouting final : public Routing {
 public:
  DragonflyTwoPhaseRouting(const RoutingSetup& setup, Waypoint waypoint)
      : Routing(two_phase_traits(waypoint, true)),
        topology_(setup.topology),
        dragonfly_(dragonfly_of(setup.topology)),
        vcs_(setup.vcs),
        threshold_flits_(setup.own<UgalParameters>().threshold_flits) {
    require_vcs(setup, 3, "one more than the global links on its longest path");
  }

  [[nodiscard]] bool is_thread_safe() const override { return true; }

  [[nodiscard]] Route route(const RouteQuery& query) const override {
    const auto [target, port] = topology_.exit_of(query.destination);
    if (query.router == target) {
      return {port};
    }
    unsigned visit = query.state == 0 ? choose_group(query, target) : query.state >> 3;
    const PortId output = visit != 0 ? dragonfly_.towards_group(query.router, visit - 1)
                                     : dragonfly_.towards_router(query.router, target);
    unsigned crossings = query.state >> 1 & 3;
    if (dragonfly_.is_global(output)) {
      ++crossings;
      visit = 0;
    }
    return Route(output, vc_set(vcs_, 3, crossings)).with_state(1 | crossings << 1 | visit << 3);
  }

 private:
  [[nodiscard]] unsigned choose_group(const RouteQuery& query, NodeId target) const {
    const unsigned own = dragonfly_.group_of(query.router);
    if (own == dragonfly_.group_of(target)) {
      return 0;
    }
    const unsigned drawn = query.draw(dragonfly_.groups());
    const bool takes_it =
        drawn != own && drawn != dragonfly_.group_of(target) &&
        (!traits().reads_congestion ||
         is_detour_better(query, dragonfly_.towards_router(query.router, target),
                          dragonfly_.towards_group(query.router, drawn), threshold_flits_));
    return takes_it ? drawn + 1 : 0;
  }

  const Topology& topology_;
  Dragonfly dragonfly_;
  unsigned vcs_;
  unsigned threshold_flits_;
};

// BookSim's UGAL. Its waypoint is a router, which a packet reaches on VC 0 alone, so it can
// deadlock. The packet goes on with VC 1, and with VC 2 from its last global link on. The state's
// low two bits are one more than the VC, and the rest is the waypoint.
class BookSimUgalRouting final : public Routing {
 public:
  explicit BookSimUgalRouting(const RoutingSetup& setup)
      : Routing(two_phase_traits(Waypoint::kIfCongested, false)),
        topology_(setup.topology),
        dragonfly_(dragonfly_of(setup.topology)),
        threshold_flits_(setup.own<UgalParameters>().threshold_flits) {
    require_vcs(setup, 3, "as in BookSim");
  }

  [[nodiscard]] bool is_thread_safe() const override { return true; }

  [[nodiscard]] Route route(const RouteQuery& query) const override {
    const auto [target, port] = topology_.exit_of(query.destination);
    const RoutingState state = query.state != 0 ? query.state : first_state(query, target);
    const NodeId waypoint{state >> 2};
    if (state % 4 == 1 && query.router != waypoint) {
      return Route(dragonfly_.towards_router(query.router, waypoint), 1).with_state(state);
    }
    const PortId output =
        query.router == target ? port : dragonfly_.towards_router(query.router, target);
    const unsigned vc = state % 4 == 3 || dragonfly_.is_global(output) ? 2 : 1;
    return Route(output, bit(vc)).with_state(vc + 1);
  }

 private:
  [[nodiscard]] RoutingState first_state(const RouteQuery& query, NodeId target) const {
    const unsigned own = dragonfly_.group_of(query.router);
    if (own == dragonfly_.group_of(target)) {
      return 3;
    }
    const NodeId drawn{query.draw(topology_.routers)};
    return dragonfly_.group_of(drawn) != own &&
                   is_detour_better(query, dragonfly_.towards_router(query.router, target),
                                    dragonfly_.towards_router(query.router, drawn),
                                    threshold_flits_)
               ? 1 | raw(drawn) << 2
               : 2;
  }

  const Topology& topology_;
  Dragonfly dragonfly_;
  unsigned threshold_flits_;
};

bool add_minimal_dragonfly(const char* name, bool is_booksims) {
  return RoutingRegistry::add(name, [is_booksims](const RoutingSetup& setup) {
    return std::make_unique<MinimalDragonflyRouting>(setup, is_booksims);
  });
}

const bool kDragonflyRoutingsRegistered =
    add_minimal_dragonfly("dragonfly", false) && add_minimal_dragonfly("booksim_dragonfly", true) &&
    RoutingRegistry::add<BookSimUgalRouting>("booksim_ugal", declare_ugal_key);

}  // namespace

std::unique_ptr<Routing> make_dragonfly_two_phase(const RoutingSetup& setup, Waypoint waypoint) {
  return std::make_unique<DragonflyTwoPhaseRouting>(setup, waypoint);
}

}  // namespace nocvp
