#include "hw/routing/lattice_steps.h"

namespace nocvp {
namespace {

// XY on a torus or a ring, with the VCs split into two classes so that no ring can wait in a cycle.
//
// On a one-way ring a packet changes its class at the dateline. On a two-way ring it keeps the one
// with which it entered the dimension, as in BookSim, which spreads the load more evenly. That is
// safe too: one class never crosses the dateline, and the other stays within half a ring of it.
class DatelineRouting final : public Routing {
 public:
  DatelineRouting(const LatticeSteps& steps, const VcHalves& classes)
      : Routing(traits_for(steps, classes)), steps_(steps), classes_(classes) {}

  [[nodiscard]] bool is_thread_safe() const override { return true; }

  [[nodiscard]] Route route(const RouteQuery& query) const override {
    const auto [target, port] = steps_.exit_of(query.destination);
    if (query.router == target) {
      return {port};
    }
    const unsigned dimension = steps_.first_difference(query.router, target);
    const unsigned kept =
        traits().has_state ? query.state : one_if((classes_[0] & bit(raw(query.input_vc))) == 0);
    const unsigned half = traits().reads_input && steps_.runs_along(query.input, dimension)
                              ? kept
                              : steps_.dateline_class(query.router, target, dimension);
    return steps_.step(query.router, target, dimension, classes_[half])
        .with_state(traits().has_state ? half : 0);
  }

 private:
  // A packet's VC tells its class, unless the classes share a VC.
  static RoutingTraits traits_for(const LatticeSteps& steps, const VcHalves& classes) {
    RoutingTraits traits = by_destination(!classes.overlap());
    traits.reads_input = steps.rows() == Lattice::Rows::kRing;
    traits.has_state = traits.reads_input && classes.overlap();
    return traits;
  }

  LatticeSteps steps_;
  VcHalves classes_;
};

// One VC cannot be split, and a network without rings needs no split.
std::unique_ptr<Routing> make_dateline(const RoutingSetup& setup) {
  const LatticeSteps steps(setup.topology);
  if (setup.vcs == 1 || !steps.has_rings()) {
    return RoutingRegistry::make("xy", setup);
  }
  return std::make_unique<DatelineRouting>(steps, VcHalves(setup));
}

const bool kDatelineRegistered =
    RoutingRegistry::add("dateline", make_dateline, declare_vc_split_key);

}  // namespace
}  // namespace nocvp
