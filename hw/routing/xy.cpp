#include <array>

#include "hw/routing/routing.h"

namespace nocvp {
namespace {

// East or west until the column is right, then north or south.
class XyRouting final : public Routing {
 public:
  explicit XyRouting(const Grid& grid) : grid_(grid) {}

  [[nodiscard]] Route route(const RouteQuery& query) const override {
    // A table, because the host cannot predict branches on a random destination.
    static constexpr std::array<std::array<PortId, 3>, 3> kOutput{{
        {kWest, kWest, kWest},
        {kSouth, kLocal, kNorth},
        {kEast, kEast, kEast},
    }};
    return {kOutput[side(grid_.x(query.router), grid_.x(query.destination))]
                   [side(grid_.y(query.router), grid_.y(query.destination))]};
  }

 private:
  // 0 if `target` is below `here`, 1 if they are equal, 2 if it is above.
  static unsigned side(unsigned here, unsigned target) {
    return static_cast<unsigned>(target >= here) + static_cast<unsigned>(target > here);
  }

  Grid grid_;
};

const bool kXyRegistered = RoutingRegistry::add<XyRouting>("xy");

}  // namespace
}  // namespace nocvp
