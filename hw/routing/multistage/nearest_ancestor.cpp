#include "hw/routing/routing.h"

namespace nocvp {
namespace {

// Routes up a k-ary n-tree by any parent until a switch covers the destination, and then down. The
// adaptive form draws two parents and takes the less congested.
class NearestAncestorRouting final : public Routing {
 public:
  NearestAncestorRouting(const RoutingSetup& setup, bool is_adaptive)
      : Routing(traits_for(setup.topology, is_adaptive)), radix_(setup.topology.radix) {
    if (setup.topology.shape != NetworkGraph::Shape::kKaryTree) {
      throw Misfit("needs a k_ary_tree; use auto, or change the topology");
    }
    const unsigned level_routers = setup.topology.nodes() / radix_;
    for (unsigned nodes = 1; switches_.size() < setup.topology.routers; nodes *= radix_) {
      for (unsigned index = 0; index < level_routers; ++index) {
        switches_.push_back({nodes, index / nodes * nodes * radix_});
      }
    }
  }

  [[nodiscard]] bool is_thread_safe() const override { return true; }

  [[nodiscard]] Route route(const RouteQuery& query) const override {
    const Switch& here = switches_[raw(query.router)];
    const unsigned child = (raw(query.destination) - here.first_node) / here.child_nodes;
    if (raw(query.destination) >= here.first_node && child < radix_) {
      return {static_cast<PortId>(child)};
    }
    if (!traits().draws) {
      return Route::any_of(low_bits(radix_) << radix_);
    }
    const auto parent = static_cast<PortId>(radix_ + query.draw(radix_));
    if (!traits().reads_congestion) {
      return {parent};
    }
    const auto other = static_cast<PortId>(radix_ + query.draw(radix_));
    return {query.congestion_says([&](const Congestion& congestion) {
      return congestion.used_credits(other) < congestion.used_credits(parent);
    })
                ? other
                : parent};
  }

 private:
  struct Switch {
    unsigned child_nodes;  // the nodes below each of its down ports
    unsigned first_node;
  };

  // A route can offer a choice only among the first 16 ports.
  static RoutingTraits traits_for(const Topology& topology, bool is_adaptive) {
    RoutingTraits traits = by_destination(true);
    traits.draws = is_adaptive || (topology.ports() > kMaxRouterPorts && topology.routers > 1);
    traits.reads_congestion = is_adaptive;
    return traits;
  }

  unsigned radix_;
  std::vector<Switch> switches_;
};

bool add_ancestor_routing(const char* name, bool is_adaptive) {
  return RoutingRegistry::add(name, [is_adaptive](const RoutingSetup& setup) {
    return std::make_unique<NearestAncestorRouting>(setup, is_adaptive);
  });
}

const bool kAncestorRoutingsRegistered = add_ancestor_routing("nearest_ancestor", false) &&
                                         add_ancestor_routing("adaptive_ancestor", true);

}  // namespace
}  // namespace nocvp
