#include "hw/routing/lattice_steps.h"

namespace nocvp {
namespace {

// What BookSim's min_adapt does. It keeps only one output of each priority, so all its packets go
// in dimension order. A packet prefers an upper VC, and once it has fallen back on a lower one it
// stays on those. On a mesh the upper VCs are all but VC 0. On a torus the only upper one is VC 3,
// which can deadlock, and VCs 0 and 1 are the dateline classes.
class BookSimMinAdaptRouting final : public Routing {
 public:
  BookSimMinAdaptRouting(const RoutingSetup& setup, const LatticeSteps& steps)
      : Routing(traits_for(steps)),
        topology_(setup.topology),
        steps_(steps),
        lower_vcs_(steps.has_rings() ? 2 : 1),
        upper_vcs_(steps.has_rings() ? bit(3) : Route::kAnyVc - 1U) {
    if (steps.rows() != Lattice::Rows::kLine && steps.rows() != Lattice::Rows::kRing) {
      throw Misfit("needs a mesh or a two-way torus; use auto, or change the topology");
    }
    require_vcs(setup, 2 * lower_vcs_, "as in BookSim");
  }

  [[nodiscard]] bool is_thread_safe() const override { return true; }

  [[nodiscard]] Route route(const RouteQuery& query) const override {
    const auto [target, port] = steps_.exit_of(query.destination);
    if (query.router == target) {
      return {port};
    }
    const unsigned dimension = steps_.first_difference(query.router, target);
    const Route closer = steps_.step(query.router, target, dimension);
    const bool has_fallen_back = topology_.inputs_from_routers(query.router).has(query.input) &&
                                 raw(query.input_vc) < lower_vcs_;
    const unsigned lower_vc =
        has_fallen_back && steps_.runs_along(query.input, dimension)
            ? raw(query.input_vc)
            : steps_.dateline_class(query.router, target, dimension) % lower_vcs_;
    const unsigned ways = count_bits(closer.outputs);
    const auto way = [&](unsigned index) {
      return static_cast<PortId>(raw(closer.first_output()) + index);
    };
    if (has_fallen_back) {
      return {way(query.draw(ways)), static_cast<VcMask>(bit(lower_vc))};
    }
    Route route(way(ways - 1), upper_vcs_);
    route.escape_output = way(query.draw(ways));
    route.escape_vcs = bit(lower_vc);
    return route;
  }

 private:
  static RoutingTraits traits_for(const LatticeSteps& steps) {
    RoutingTraits traits;
    traits.is_proven = !steps.has_rings();
    traits.draws = steps.has_rings();
    traits.has_fallback = true;
    return traits;
  }

  const Topology& topology_;
  LatticeSteps steps_;
  unsigned lower_vcs_;
  VcMask upper_vcs_;
};

const bool kBookSimMinAdaptRegistered =
    RoutingRegistry::add("booksim_min_adapt", [](const RoutingSetup& setup) {
      return std::make_unique<BookSimMinAdaptRouting>(setup, LatticeSteps(setup.topology));
    });

}  // namespace
}  // namespace nocvp
