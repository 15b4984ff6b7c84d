// This file answers the deadlock detector, and the check for an idle network at the end of a run.

#include <algorithm>

#include "hw/router/vc/vc_router_logic.h"

namespace nocvp {

void VcRouterLogic::add_obstacles(Channel output, VcMask vcs, BlockedVc& blocked) const {
  for (const VcId vc : members<VcId>(vcs & all_vcs_)) {
    const Channel held = output + raw(vc);
    if (outputs_[held].owner == kNoOwner) {
      blocked.draining.emplace_back(port_of(output), vc);
    } else {
      const Channel owner = held + outputs_[held].owner;
      blocked.holders.emplace_back(port_of(owner), vc_of(owner));
    }
  }
}

std::vector<BlockedVc> VcRouterLogic::blocked_vcs(unsigned router) const {
  std::vector<BlockedVc> blocked;
  for (Channel index = channel(router, {}, {}); index < channel(router + 1, {}, {}); ++index) {
    const InputChannel& input = inputs_[index];
    const bool lacks_credit = input.stage == Stage::kActive && outputs_[input.output].credits == 0;
    const bool lacks_vc =
        input.stage == Stage::kVcAllocation &&
        (input.is_selecting ? select_output(index).vcs
                            : ports_[port_index(input.output)].free_vcs & input.allowed_vcs) == 0;
    if (!lacks_credit && !lacks_vc) {
      continue;
    }
    BlockedVc& found = blocked.emplace_back();
    found.input = port_of(index);
    found.vc = vc_of(index);
    found.output = port_of(input.output);
    if (input.flits != 0) {
      found.packet = front_flit(index).packet();
    }
    if (lacks_credit) {
      found.output_vc = vc_of(input.output);
      continue;
    }
    const Route route =
        input.is_selecting ? choices_[index].route : Route(found.output, input.allowed_vcs);
    for (const PortId choice : members<PortId>(route.outputs)) {
      add_obstacles(beside(index, choice), route.vcs, found);
    }
    add_obstacles(beside(index, route.escape_output), route.escape_vcs, found);
  }
  return blocked;
}

bool VcRouterLogic::is_at_rest(unsigned router) const {
  for (Channel index = channel(router, {}, {}); index < channel(router + 1, {}, {}); ++index) {
    if (inputs_[index].flits != 0 || inputs_[index].stage != Stage::kIdle ||
        outputs_[index].credits != all_credits_ || outputs_[index].owner != kNoOwner) {
      return false;
    }
  }
  return true;
}

}  // namespace nocvp
