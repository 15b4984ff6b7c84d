#include "hw/routing/grid_steps.h"

namespace nocvp {
namespace {

struct DyadParameters {
  double threshold = 0.6;
};

// DyAD (Hu and Marculescu): odd-even routing, which a router keeps to one fixed output while none
// of its neighbours is congested.
class DyadRouting final : public Routing {
 public:
  explicit DyadRouting(const RoutingSetup& setup)
      : Routing(traits_for()),
        topology_(setup.topology),
        threshold_(setup.own<DyadParameters>().threshold),
        odd_even_(RoutingRegistry::make("odd_even", setup)) {}

  [[nodiscard]] Route route(const RouteQuery& query) const override {
    const Route route = odd_even_->route(query);
    if (count_bits(route.outputs) < 2 || is_congested(query)) {
      return route;
    }
    return (route.outputs & mask_of(kWest)) != 0 ? Route(kWest)
                                                 : Route::any_of(route.outputs & ~mask_of(kEast));
  }

 private:
  static RoutingTraits traits_for() {
    RoutingTraits traits;
    traits.is_proven = RoutingRegistry::is_built_in("odd_even");
    traits.reads_congestion = true;
    return traits;
  }

  [[nodiscard]] bool is_congested(const RouteQuery& query) const {
    return query.congestion_says([&](const Congestion& congestion) {
      unsigned fullest = 0;
      for (const PortId output : topology_.outputs_to_routers(query.router)) {
        fullest = std::max(fullest, congestion.used_credits(output));
      }
      return fullest > threshold_ * congestion.credits_per_port();
    });
  }

  const Topology& topology_;
  double threshold_;
  std::unique_ptr<Routing> odd_even_;
};

void declare_dyad_keys(KeyDeclarer& keys) {
  keys.real(
      {"network.dyad_threshold", "",
       "Share of a neighbour's input buffers that must be full before DyAD routes adaptively"},
      keys.parameters<DyadParameters>().threshold, 0, 1);
}

const bool kDyadRegistered = RoutingRegistry::add<DyadRouting>("dyad", declare_dyad_keys);

}  // namespace
}  // namespace nocvp
