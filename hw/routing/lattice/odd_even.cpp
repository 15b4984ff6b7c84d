#include "hw/routing/grid_steps.h"

namespace nocvp {
namespace {

// Chiu's odd-even model: no turn out of the east in an even column, and none into the west in an
// odd one. It offers every shortest path that keeps to this.
class OddEvenRouting final : public Routing {
 public:
  explicit OddEvenRouting(const RoutingSetup& setup)
      : Routing({true, false, false, true}), grid_(flat_mesh_of(setup)), steps_(setup.topology) {}

  [[nodiscard]] bool is_thread_safe() const override { return true; }
  [[nodiscard]] Route route(const RouteQuery& query) const override {
    const PortMask across = steps_.outputs(query, 0);
    const PortMask along = steps_.outputs(query, 1);
    if (across == 0 || along == 0) {
      return Route::any_of((across | along) == 0 ? mask_of(kLocal) : across | along);
    }
    const unsigned column = grid_.x(query.router);
    const bool is_odd = column % 2 == 1;
    if (across == mask_of(kWest)) {
      return Route::any_of(across | (is_odd ? 0 : along));
    }
    const bool may_turn = is_odd || query.input != kWest;
    const bool is_last_chance = is_odd && grid_.x(query.destination) == column + 1;
    return Route::any_of((may_turn ? along : 0) | (is_last_chance ? 0 : across));
  }

 private:
  Grid grid_;
  GridSteps steps_;
};

const bool kOddEvenRegistered = RoutingRegistry::add<OddEvenRouting>("odd_even");

}  // namespace
}  // namespace nocvp
