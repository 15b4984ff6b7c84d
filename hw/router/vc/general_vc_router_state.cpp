// This file shows the state of a GeneralVcRouter to the deadlock detector, the model checker and
// the waveform.
#include <algorithm>

#include "hw/router/vc/general_vc_router.h"

namespace nocvp {

bool GeneralVcRouter::holds_back(PortId input, VcId vc) const {
  return fabric().format.is_full(vc, [&](VcId each) { return buffered_flits(input, each); });
}

void GeneralVcRouter::add_obstacles(PortId output, VcMask vcs, BlockedVc& blocked) const {
  const VcMask held = outputs_[raw(output)].credits.held_vcs();
  for (const VcId vc : members<VcId>(vcs & ~held & low_bits(vcs_))) {
    blocked.draining.emplace_back(output, vc);
  }
  for (const InputVc& input : inputs_) {
    if (input.stage >= Stage::kGranted && input.output == output &&
        (vcs & bit(input.output_vc)) != 0) {
      blocked.holders.emplace_back(input.port, VcId{input.vc});
    }
  }
}

std::vector<BlockedVc> GeneralVcRouter::blocked_vcs() const {
  std::vector<BlockedVc> blocked;
  for (const InputVc& input : inputs_) {
    const CreditCounter& credits = outputs_[raw(input.output)].credits;
    const bool lacks_credit = input.stage == Stage::kActive && !credits.has_credit(input.output_vc);
    const bool lacks_vc = input.stage == Stage::kVcAllocation && select_output(input).vcs == 0 &&
                          (!has_fallback_ || fallback_of(input).vcs == 0);
    if (!lacks_credit && !lacks_vc) {
      continue;
    }
    BlockedVc& found = blocked.emplace_back();
    found.input = input.port;
    found.vc = VcId{input.vc};
    found.output = input.output;
    if (input.buffer.flits != 0) {
      found.packet = slots_.front(input.buffer).packet();
    }
    if (lacks_vc) {
      input.route.visit_outputs([&](PortId port) { add_obstacles(port, input.route.vcs, found); });
      add_obstacles(input.route.escape_output, input.route.escape_vcs, found);
      continue;
    }
    found.output_vc = VcId{input.output_vc};
    // Any VC that frees a shared slot lets this one go on.
    for (const VcId vc : members<VcId>(low_bits(vcs_) & ~bit(input.output_vc))) {
      if (credits.uses_shared_slots(raw(vc))) {
        found.draining.emplace_back(input.output, vc);
      }
    }
  }
  return blocked;
}

bool GeneralVcRouter::is_at_rest() const {
  return std::all_of(inputs_.begin(), inputs_.end(),
                     [](const InputVc& input) {
                       return input.buffer.flits == 0 && input.stage == Stage::kIdle;
                     }) &&
         std::all_of(outputs_.begin(), outputs_.end(),
                     [](const Output& output) { return output.credits.is_at_rest(); });
}

void GeneralVcRouter::visit_input(InputVc& input, StateCodec& state) {
  input.first_output_vc = state.number(input.first_output_vc % vcs_);
  slots_.visit_state(input.buffer, state);
  state(input.stage, input.holds_switch);
  if (input.stage == Stage::kRouting || input.stage == Stage::kGranted) {
    state.time(input.stage_end);
  }
  if (input.stage == Stage::kVcAllocation) {
    Route& route = input.route;
    state(input.output, route.outputs, route.vcs, route.escape_output, route.escape_vcs,
          route.skipped_ports);
  } else if (input.stage >= Stage::kGranted) {
    state(input.output, input.output_vc);
  }
}

// Rebuilds the lists of the stages, which are not part of the saved state.
void GeneralVcRouter::list_work() {
  const std::array lists{&unrouted_, &routing_, &allocating_, &granted_, &sending_};
  for (VcList* const list : lists) {
    list->clear();
  }
  for (unsigned index = 0; index < inputs_.size(); ++index) {
    lists[raw(inputs_[index].stage)]->add_times(one_if(inputs_[index].buffer.flits != 0), index);
  }
}

void GeneralVcRouter::visit_state(StateCodec& state) {
  for (InputVc& input : inputs_) {
    visit_input(input, state);
  }
  for (Output& output : outputs_) {
    output.credits.visit_state(state);
    state.time(output.free);
  }
  state.time(links_busy_until_);
  for (SwitchInput& input : switch_inputs_) {
    input.first_vc = state.number(input.first_vc % vcs_);
  }
  vc_allocator_->visit_state(state);
  switch_allocator_->visit_state(state);
  // The flits of one cycle cross in no set order, and credits arrive in none.
  std::stable_sort(crossing_.begin(), crossing_.end(), [](const auto& left, const auto& right) {
    return std::pair(left.end, left.output) < std::pair(right.end, right.output);
  });
  state.list(crossing_, [&](CrossingFlit& crossing) {
    state.flit(crossing.flit);
    state(crossing.output);
    if (state.flag(crossing.end != kNever)) {
      state.time(crossing.end);
    } else {
      crossing.end = kNever;
    }
  });
  output_queues_.visit_state(state, [&](Flit& flit) { state.flit(flit); });
  credit_queues_.visit_state(state, [&](VcMask& vcs) { state(vcs); });
  std::sort(arrived_credits_.begin(), arrived_credits_.end(),
            [](const auto& left, const auto& right) {
              return std::tie(left.usable, left.port, left.vc) <
                     std::tie(right.usable, right.port, right.vc);
            });
  state.list(arrived_credits_, [&](ArrivedCredit& credit) {
    state.time(credit.usable);
    state(credit.port, credit.vc);
  });
  if (state.is_loading()) {
    list_work();
  }
}

void GeneralVcRouter::add_port_signals(const std::string& port,
                                       std::vector<Signal>& signals) const {
  add_vc_state_signals(port, vcs_, signals);
}

ShownVcState GeneralVcRouter::shown_state(unsigned index, Cycle now) const {
  const InputVc& input = inputs_[index];
  const ShownVc shown = shown_.empty() ? ShownVc{} : shown_[index];
  if (shown.switched == now) {
    return ShownVcState::kSwitch;
  }
  if (input.stage == Stage::kRouting || (input.stage == Stage::kVcAllocation &&
                                         input.stage_end == now && delays_.route_cycles != 0)) {
    return ShownVcState::kRoute;
  }
  if (input.stage == Stage::kGranted || shown.activated == now) {
    return ShownVcState::kVcAlloc;
  }
  if (input.stage != Stage::kActive) {
    return input.stage == Stage::kIdle ? ShownVcState::kIdle : ShownVcState::kWaitVc;
  }
  if (input.buffer.flits == 0) {
    return ShownVcState::kWaitFlit;
  }
  return outputs_[raw(input.output)].credits.has_credit(input.output_vc)
             ? ShownVcState::kWaitSwitch
             : ShownVcState::kWaitCredit;
}

std::uint64_t* GeneralVcRouter::sample_port(PortId port, Cycle now, std::uint64_t* values) const {
  for (unsigned vc = 0; vc < vcs_; ++vc) {
    *values++ = raw(shown_state(index_of(port, vc), now));
  }
  return values;
}

}  // namespace nocvp
