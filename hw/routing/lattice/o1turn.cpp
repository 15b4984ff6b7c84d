#include "hw/routing/lattice_steps.h"

namespace nocvp {
namespace {

// O1TURN (Seo and others): at its first router a packet draws whether it takes the dimensions in
// rising or in falling order, and each order has half the VCs. The adaptive form takes the order
// whose first output is less congested.
class O1TurnRouting final : public Routing {
 public:
  O1TurnRouting(const RoutingSetup& setup, bool is_adaptive)
      : Routing(traits_for(setup, is_adaptive)), steps_(setup.topology), orders_(setup) {
    if (steps_.has_rings()) {
      throw Misfit("needs a mesh or a flattened butterfly; on a torus use dateline or valiant");
    }
    require_vcs(setup, 2, "one for each order of the dimensions");
  }

  [[nodiscard]] bool is_thread_safe() const override { return true; }

  [[nodiscard]] Route route(const RouteQuery& query) const override {
    const auto [target, port] = steps_.exit_of(query.destination);
    if (query.router == target) {
      return {port};
    }
    const RoutingState order =
        query.state != kUndecided ? query.state : choose_order(query, target);
    return step(query.router, target, order).with_state(order);
  }

 private:
  enum Order : std::uint8_t { kUndecided, kRising, kFalling };

  static RoutingTraits traits_for(const RoutingSetup& setup, bool is_adaptive) {
    RoutingTraits traits = by_destination(!VcHalves(setup).overlap());
    traits.has_state = traits.draws = true;
    traits.reads_congestion = is_adaptive;
    return traits;
  }

  [[nodiscard]] Route step(NodeId from, NodeId to, RoutingState order) const {
    return order == kRising ? steps_.step(from, to, steps_.first_difference(from, to), orders_[0])
                            : steps_.step(from, to, steps_.last_difference(from, to), orders_[1]);
  }

  [[nodiscard]] RoutingState choose_order(const RouteQuery& query, NodeId target) const {
    const RoutingState drawn = kRising + query.draw(2);
    const RoutingState other = kRising + kFalling - drawn;
    const auto prefers_other = [&](const Congestion& congestion) {
      return congestion.used_credits(step(query.router, target, other).first_output()) <
             congestion.used_credits(step(query.router, target, drawn).first_output());
    };
    return traits().reads_congestion && query.congestion_says(prefers_other) ? other : drawn;
  }

  LatticeSteps steps_;
  VcHalves orders_;
};

bool add_o1turn(const char* name, bool is_adaptive) {
  return RoutingRegistry::add(
      name,
      [is_adaptive](const RoutingSetup& setup) {
        return std::make_unique<O1TurnRouting>(setup, is_adaptive);
      },
      declare_vc_split_key);
}

const bool kO1TurnRegistered = add_o1turn("o1turn", false) && add_o1turn("adaptive_o1turn", true);

}  // namespace
}  // namespace nocvp
