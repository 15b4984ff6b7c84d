// This file saves and loads the state of a VcRouterLogic for the model checker.

#include "hw/router/vc/vc_router_logic.h"

namespace nocvp {

void VcRouterLogic::visit_input(Channel index, StateCodec& state) {
  InputChannel& input = inputs_[index];
  if (state.is_loading()) {
    input = {};
  }
  if (all_vcs_ > 1) {
    state(input.first_vc);
  }
  if (!state.flag(input.flits != 0 || input.stage != Stage::kIdle)) {
    return;
  }
  state(input.flits, input.stage);
  for (unsigned place = 0; place < input.flits; ++place) {
    FlitHandle& handle = buffers_[slot(index, input.front + place)];
    Flit flit = state.is_loading() ? Flit() : flits_[handle];
    state.flit(flit);
    handle = state.is_loading() ? flits_.add(flit) : handle;
  }
  if (input.stage != Stage::kIdle) {
    state(input.output, input.wait_cycles);
  }
  if (input.stage >= Stage::kGranted) {
    outputs_[input.output].owner = static_cast<std::int16_t>(index - input.output);
  } else if (input.stage != Stage::kIdle) {
    input.allowed_vcs = all_vcs_ & ~state.number(all_vcs_ & ~input.allowed_vcs);
    state(input.is_selecting);
    if (input.is_selecting) {
      choices_.resize(inputs_.size());
      auto& [route, favourite] = choices_[index];
      state(route.outputs, route.vcs, route.escape_output, route.escape_vcs, favourite);
    }
  }
}

// Rebuilds the work lists, which are not part of the saved state.
void VcRouterLogic::list_work() {
  for (Channel index = 0; index < inputs_.size(); ++index) {
    const InputChannel& input = inputs_[index];
    if (input.flits == 0) {
      continue;
    }
    if (input.stage == Stage::kActive) {
      activate(index);
    } else {
      (input.stage == Stage::kIdle ? unrouted_ : unallocated_).add(index);
    }
  }
}

void VcRouterLogic::visit_state(StateCodec& state) {
  const unsigned vcs = count_bits(all_vcs_);
  const unsigned router_channels = router_ports_ << stride_bits_;
  if (state.is_loading()) {
    flits_.clear();
    unrouted_.clear();
    unallocated_.clear();
    sending_ports_.clear();
    for (OutputChannel& output : outputs_) {
      output.owner = kNoOwner;
    }
  }
  Channel first = 0;
  for (Port& port : ports_) {
    port.sendable = state.is_loading() ? 0 : port.sendable;
    port.free_vcs = all_vcs_ & ~state.number(all_vcs_ & ~port.free_vcs);
    if (vcs > 1) {
      port.first_vc = state.number(port.first_vc % vcs);
    }
    // With one VC, an output has one candidate at a time.
    port.first_input = vcs > 1 ? state.number(port.first_input % router_ports_) : 0;
    const Channel base = beside(first, PortId{0});
    for (Channel index = first; index < first + vcs; ++index) {
      OutputChannel& output = outputs_[index];
      output.credits = all_credits_ ^ state.number(all_credits_ ^ output.credits);
      const std::uint16_t pointer = output.first_input - base;
      output.first_input = base + state.number(pointer % router_channels);
      visit_input(index, state);
    }
    first += vc_mask_ + 1;
  }
  if (state.is_loading()) {
    list_work();
  }
}

}  // namespace nocvp
