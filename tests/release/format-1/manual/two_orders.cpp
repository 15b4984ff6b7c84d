#include "hw/routing/grid_steps.h"

namespace nocvp {
namespace {

class TwoOrdersRouting final : public Routing {
 public:
  explicit TwoOrdersRouting(const RoutingSetup& setup) : steps_(setup.topology) {
    if (setup.vcs < 2) {
      throw Misfit("needs 2 VCs; raise network.vcs");
    }
  }

  [[nodiscard]] Route route(const RouteQuery& query) const override {
    if (query.router == query.destination) {
      return {kLocal};
    }
    // A source takes its VCs in turn. A packet stays on even ones, or on odd ones.
    const bool is_even = raw(query.input_vc) % 2 == 0;
    const unsigned dimension = steps_.next_dimension(query, is_even ? kXFirst : kYFirst);
    return Route::any_of(steps_.outputs(query, dimension), is_even ? 0x5555 : 0xaaaa);
  }

 private:
  GridSteps steps_;
};

const bool kTwoOrdersRegistered = RoutingRegistry::add<TwoOrdersRouting>("two_orders");

}  // namespace
}  // namespace nocvp
