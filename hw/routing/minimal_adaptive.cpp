#include "hw/routing/grid_steps.h"

namespace nocvp {
namespace {

// Offers any direction that leads closer, with dimension order as the escape channel (Duato's
// method). The escape has VC 0; on a torus it has VCs 0 and 1, as its dateline classes.
class MinimalAdaptiveRouting final : public Routing {
 public:
  explicit MinimalAdaptiveRouting(const RoutingSetup& setup)
      : Routing({false, false, true, true}),
        steps_(setup.topology),
        escape_vcs_(setup.topology.shape == NetworkGraph::Shape::kMesh ? 1 : 2) {
    if (setup.vcs <= escape_vcs_) {
      throw Misfit(fmt::format(
          "needs {} VCs here, one more than its escape takes; use the vc router with network.vcs "
          "at that or more",
          escape_vcs_ + 1));
    }
  }

  [[nodiscard]] bool is_thread_safe() const override { return true; }
  [[nodiscard]] Route route(const RouteQuery& query) const override {
    if (query.router == query.destination) {
      return {kLocal};
    }
    Route route = Route::any_of(
        steps_.outputs(query, 0) | steps_.outputs(query, 1) | steps_.outputs(query, 2),
        ~low_bits(escape_vcs_));
    const unsigned dimension = steps_.next_dimension(query, kXFirst);
    route.escape_output = Route::any_of(steps_.outputs(query, dimension)).first_output();
    route.escape_vcs = bit(steps_.dateline_class(query, dimension) % escape_vcs_);
    return route;
  }

 private:
  GridSteps steps_;
  unsigned escape_vcs_;
};

const bool kMinimalAdaptiveRegistered =
    RoutingRegistry::add<MinimalAdaptiveRouting>("minimal_adaptive");

}  // namespace
}  // namespace nocvp
