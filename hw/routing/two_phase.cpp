#include "hw/routing/two_phase.h"

#include "hw/routing/lattice_steps.h"

namespace nocvp {
namespace {

bool add_two_phase(const char* name, Waypoint waypoint, const KeyDeclaration& keys) {
  return RoutingRegistry::add(
      name,
      [waypoint](const RoutingSetup& setup) {
        return setup.topology.shape == NetworkGraph::Shape::kDragonfly &&
                       waypoint != Waypoint::kOnTheWay
                   ? make_dragonfly_two_phase(setup, waypoint)
                   : make_lattice_two_phase(setup, waypoint);
      },
      keys);
}

void declare_ugal_keys(KeyDeclarer& keys) {
  declare_vc_split_key(keys);
  declare_ugal_key(keys);
}

const bool kTwoPhaseRegistered =
    add_two_phase("romm", Waypoint::kOnTheWay, declare_vc_split_key) &&
    add_two_phase("valiant", Waypoint::kAnywhere, declare_vc_split_key) &&
    add_two_phase("ugal", Waypoint::kIfCongested, declare_ugal_keys);

}  // namespace

void declare_ugal_key(KeyDeclarer& keys) {
  keys.whole({"network.ugal_threshold", "flits",
              "Amount by which UGAL's estimate for the shortest path, its hops times the flits "
              "queued at its first link, must exceed that for the detour"},
             keys.parameters<UgalParameters>().threshold_flits, 0, 1'000'000);
}

}  // namespace nocvp
