#include "hw/routing/grid_steps.h"

namespace nocvp {
namespace {

// Routes by XY to the nodes with an even x + y, and by YX to the others. That spreads the load, but
// the two share their VCs and together take every turn, so it can deadlock.
class XyYxRouting final : public Routing {
 public:
  explicit XyYxRouting(const RoutingSetup& setup)
      : Routing(by_destination()), grid_(flat_mesh_of(setup)) {}

  [[nodiscard]] Route route(const RouteQuery& query) const override {
    const unsigned x = grid_.x(query.router);
    const unsigned y = grid_.y(query.router);
    const unsigned to_x = grid_.x(query.destination);
    const unsigned to_y = grid_.y(query.destination);
    if (x != to_x && (y == to_y || (to_x + to_y) % 2 == 0)) {
      return {to_x > x ? kEast : kWest};
    }
    if (y != to_y) {
      return {to_y > y ? kNorth : kSouth};
    }
    return {kLocal};
  }

 private:
  Grid grid_;
};

const bool kXyYxRegistered = RoutingRegistry::add<XyYxRouting>("xy_yx");

}  // namespace
}  // namespace nocvp
