// This file holds the selection function of VcRouterLogic. The routing algorithm says which outputs
// a packet may take, and selection picks the one for which it asks in VC allocation.

#include "hw/router/vc/vc_router_logic.h"

namespace nocvp {

// Ends RC for adaptive routes. Each packet draws one favourite output. Random selection keeps only
// that output, and free_buffers uses it to break ties. A packet that still has a choice, or an
// escape channel, selects again at each try of VA. Input VCs draw in rising order, so that the
// result does not depend on the order of arrivals.
void VcRouterLogic::begin_selections() {
  std::sort(adaptive_routes_.begin(), adaptive_routes_.end(),
            [](const auto& left, const auto& right) { return left.first < right.first; });
  for (auto [index, route] : adaptive_routes_) {
    const auto favourite =
        draw_member<PortId>(route.required_outputs(), randoms_[router_of(index)]);
    if (selection_ == Selection::kRandom) {
      route.outputs &= mask_of(favourite);
    }
    InputChannel& input = inputs_[index];
    input.output = beside(index, favourite);
    input.allowed_vcs = route.vcs;
    input.is_selecting = route.has_escape() || route.outputs != mask_of(favourite);
    if (input.is_selecting) {
      choices_.resize(inputs_.size());
      choices_[index] = {route, favourite};
    }
  }
  adaptive_routes_.clear();
}

// Returns the free VCs of an output that the route permits. With an escape channel, a VC must also
// have all its credits, which means an empty buffer downstream: a packet that queued behind
// another's tail could not reach its escape channel (Duato's condition).
VcMask VcRouterLogic::takeable_vcs(const Route& route, Channel output) const {
  VcMask takeable = ports_[port_index(output)].free_vcs & route.vcs;
  for (const unsigned vc : members<unsigned>(route.has_escape() ? takeable : 0)) {
    takeable &= ~(credits(output + vc) == all_credits_ ? 0 : bit(vc));
  }
  return takeable;
}

// Returns the output with the most credits in the VCs that the packet can take, with those VCs. If
// no output has such a VC, it returns the free escape VCs, or else a route with no VC.
Route VcRouterLogic::select_output(Channel index) const {
  const auto& [route, favourite] = choices_[index];
  const VcMask free_escapes = ports_[port_index(beside(index, route.escape_output))].free_vcs;
  Route best = route.has_escape() ? Route(route.escape_output, free_escapes & route.escape_vcs)
                                  : Route(favourite, 0);
  unsigned best_score = 0;
  for (const PortId port : members<PortId>(route.outputs)) {
    const Channel output = beside(index, port);
    const VcMask vcs = takeable_vcs(route, output);
    // A credit counts 2 and being the favourite 1 more, so the favourite only breaks ties.
    unsigned score = port == favourite ? 2 : 1;
    for (const unsigned vc : members<unsigned>(vcs)) {
      score += 2 * credits(output + vc);
    }
    if (vcs != 0 && score > best_score) {
      best_score = score;
      best = {port, vcs};
    }
  }
  return best;
}

}  // namespace nocvp
