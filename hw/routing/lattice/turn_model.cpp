#include <algorithm>
#include <array>

#include "hw/routing/grid_steps.h"

namespace nocvp {
namespace {

// Offers every shortest path that takes no forbidden turn. A packet that has both ways to go may
// start with a direction only if it may later turn from that into the other.
class TurnModelRouting final : public Routing {
 public:
  TurnModelRouting(const RoutingSetup& setup, const std::vector<Turn>& forbidden, bool is_proven)
      : Routing(by_destination(is_proven)), steps_(setup.topology) {
    flat_mesh_of(setup);
    for (unsigned needed = 0; needed < allowed_.size(); ++needed) {
      allowed_[needed] = needed == 0 ? mask_of(kLocal) : needed;
      for (const Turn& turn : forbidden) {
        if (needed == (mask_of(turn.from) | mask_of(turn.to))) {
          allowed_[needed] &= ~mask_of(turn.from);
        }
      }
    }
  }

  [[nodiscard]] bool is_thread_safe() const override { return true; }
  [[nodiscard]] Route route(const RouteQuery& query) const override {
    return Route::any_of(allowed_[steps_.outputs(query, 0) | steps_.outputs(query, 1)]);
  }

 private:
  GridSteps steps_;
  // The allowed outputs, indexed by the mask of the directions that lead closer.
  std::array<PortMask, mask_of(kLocal)> allowed_{};
};

// Registers one of the three turn models that Glass and Ni proved free of deadlock.
bool add_turn_model(const char* name, Turn first, Turn second) {
  return RoutingRegistry::add(name, [first, second](const RoutingSetup& setup) {
    return std::make_unique<TurnModelRouting>(setup, std::vector{first, second}, true);
  });
}

void declare_turn_model_keys(KeyDeclarer& keys) { keys.reads("network.forbidden_turns"); }

const bool kTurnModelsRegistered =
    add_turn_model("west_first", {kNorth, kWest}, {kSouth, kWest}) &&
    add_turn_model("north_last", {kNorth, kWest}, {kNorth, kEast}) &&
    add_turn_model("negative_first", {kNorth, kWest}, {kEast, kSouth}) &&
    RoutingRegistry::add(
        "turn_model",
        [](const RoutingSetup& setup) {
          return std::make_unique<TurnModelRouting>(setup, setup.forbidden_turns, false);
        },
        declare_turn_model_keys);

}  // namespace
}  // namespace nocvp
