#include "hw/routing/lattice_steps.h"

namespace nocvp {
namespace {

// Offers any direction that leads closer, with dimension order as the escape channel (Duato's
// method). The escape has VC 0; on a torus it has VCs 0 and 1, as its dateline classes.
class MinimalAdaptiveRouting final : public Routing {
 public:
  explicit MinimalAdaptiveRouting(const RoutingSetup& setup)
      : Routing({false, false, true, true}),
        steps_(setup.topology),
        escape_vcs_(steps_.has_rings() ? 2 : 1) {
    require_vcs(setup, escape_vcs_ + 1, "one more than its escape takes");
    for (const Connection& link : setup.topology.connections) {
      if (raw(link.output) >= kMaxRouterPorts) {
        throw Misfit("can choose among 16 links of a router, and there are more; use auto");
      }
    }
  }

  [[nodiscard]] bool is_thread_safe() const override { return true; }

  [[nodiscard]] Route route(const RouteQuery& query) const override {
    const auto [target, port] = steps_.exit_of(query.destination);
    if (query.router == target) {
      return {port};
    }
    Route route = Route::any_of(0, ~low_bits(escape_vcs_));
    const unsigned first = steps_.first_difference(query.router, target);
    for (unsigned dimension = first; dimension < steps_.dimensions(); ++dimension) {
      if (steps_.coordinate(query.router, dimension) != steps_.coordinate(target, dimension)) {
        route.outputs |= steps_.step(query.router, target, dimension).outputs;
      }
    }
    route.escape_output = steps_.step(query.router, target, first).first_output();
    route.escape_vcs = bit(steps_.dateline_class(query.router, target, first) % escape_vcs_);
    return route;
  }

 private:
  LatticeSteps steps_;
  unsigned escape_vcs_;
};

const bool kMinimalAdaptiveRegistered =
    RoutingRegistry::add<MinimalAdaptiveRouting>("minimal_adaptive");

}  // namespace
}  // namespace nocvp
