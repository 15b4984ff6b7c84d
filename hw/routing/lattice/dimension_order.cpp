#include <array>

#include "hw/routing/lattice_steps.h"

namespace nocvp {
namespace {

// Dimension-order routing: a packet finishes one dimension after the other, each the shorter way
// round.
class DimensionOrderRouting final : public Routing {
 public:
  DimensionOrderRouting(const LatticeSteps& steps, bool is_y_first)
      : Routing(by_destination(!steps.has_rings())),
        steps_(steps),
        is_y_first_(is_y_first && steps.dimensions() > 1) {}

  [[nodiscard]] bool is_thread_safe() const override { return true; }

  [[nodiscard]] Route route(const RouteQuery& query) const override {
    const auto [target, port] = steps_.exit_of(query.destination);
    if (query.router == target) {
      return {port};
    }
    const bool takes_y =
        is_y_first_ && steps_.coordinate(query.router, 1) != steps_.coordinate(target, 1);
    return steps_.step(query.router, target,
                       takes_y ? 1 : steps_.first_difference(query.router, target));
  }

 private:
  LatticeSteps steps_;
  bool is_y_first_;
};

// Dimension-order routing on a two-dimensional mesh, the commonest case. It has no branch, since
// the host cannot predict a random destination.
class FlatMeshRouting final : public Routing {
 public:
  // The outputs are indexed by the side() on which the destination lies in x, and then in y.
  using Outputs = std::array<std::array<PortId, 3>, 3>;

  FlatMeshRouting(unsigned width, const Outputs& outputs)
      : Routing(by_destination(true)), width_(width), outputs_(outputs) {}

  [[nodiscard]] bool is_thread_safe() const override { return true; }
  [[nodiscard]] Route route(const RouteQuery& query) const override {
    const std::uint32_t here = raw(query.router);
    const std::uint32_t target = raw(query.destination);
    return {outputs_[side(here % width_, target % width_)][side(here / width_, target / width_)]};
  }

 private:
  // Returns 0 if `target` is below `here`, 1 if they are equal, and 2 if it is above.
  static unsigned side(unsigned here, unsigned target) {
    return static_cast<unsigned>(target >= here) + static_cast<unsigned>(target > here);
  }

  unsigned width_;
  Outputs outputs_;
};

std::unique_ptr<Routing> make_routing(const RoutingSetup& setup, bool is_y_first,
                                      const FlatMeshRouting::Outputs& outputs) {
  if (setup.topology.is_flat_mesh()) {
    return std::make_unique<FlatMeshRouting>(setup.topology.grid.width, outputs);
  }
  return std::make_unique<DimensionOrderRouting>(LatticeSteps(setup.topology), is_y_first);
}

std::unique_ptr<Routing> make_xy(const RoutingSetup& setup) {
  return make_routing(setup, false,
                      {{{kWest, kWest, kWest}, {kSouth, kLocal, kNorth}, {kEast, kEast, kEast}}});
}

std::unique_ptr<Routing> make_yx(const RoutingSetup& setup) {
  return make_routing(
      setup, true, {{{kSouth, kWest, kNorth}, {kSouth, kLocal, kNorth}, {kSouth, kEast, kNorth}}});
}

const bool kDimensionOrderRegistered =
    RoutingRegistry::add("xy", make_xy) && RoutingRegistry::add("yx", make_yx);

}  // namespace
}  // namespace nocvp
