// This file saves and loads the state of a CapacityLogic for the model checker.

#include "hw/levels/capacity_logic.h"
#include "hw/state/state_codec.h"

namespace nocvp {

void CapacityLogic::visit_traveller(PacketInTransit& packet, StateCodec& state) {
  state.below(routes_->topology().nodes(), packet.destination);
  state.below(wires_.size(), packet.link);
  state(packet.flits, packet.vc, packet.stage, packet.tail_cycles);
  state.time(packet.tail_start, packet.tail_cycles);
  if (routes_->reads_source()) {
    state(packet.source);
  }
  if (state.flag(packet.way.link != PacketRoutes::kNoLink)) {
    state(packet.way.link, packet.way.vcs);
  }
  if (packet.stage == PacketInTransit::Stage::kQueued) {
    Channel& input = channel(packet.link, raw(packet.vc));
    packet.ticket =
        input.turn + state.number(static_cast<std::uint16_t>(packet.ticket - input.turn));
    input.tickets += state.is_loading() ? 1 : 0;
  }
}

// Visits the channels that a packet still holds, or that a delay of its own could still reach.
void CapacityLogic::visit_trail(std::uint32_t index, StateCodec& state) {
  const PacketInTransit& packet = travellers_[index];
  const bool reaches_back = vcs_ > 1 || packet.flits > buffer_flits_;
  for (std::uint32_t lane = packet.link * vcs_ + raw(packet.vc);
       reaches_back && state.flag(lane != kNoChannel && channels_[lane].owner == index);) {
    Channel& held = channels_[lane];
    held.owner = index;
    state(held.tail_cycles);
    state.time(held.sent, packet.tail_cycles + buffer_flits_ + pace_.output_gap_cycles);
    lane = held.previous = static_cast<std::uint32_t>(state.number(held.previous + 1) - 1);
  }
}

void CapacityLogic::visit_state(StateCodec& state,
                                const std::function<void(PacketSlot&)>& visit_slot) {
  const Cycle now = state.now;
  for (std::uint32_t link = 0; link < wires_.size(); ++link) {
    Wires& wires = wires_[link];
    Channel* const lanes = &channel(link, 0);
    const auto is_busy = [&](const Channel& lane) {
      return lane.sent + pace_.output_gap_cycles > now ||
             lane.drained + pace_.input_gap_cycles > now || lane.expected > now;
    };
    if (state.is_loading()) {
      wires.free = Cycle{0};
      std::fill(lanes, lanes + vcs_, Channel{{}, {}, {}, kNoChannel});
    }
    if (vcs_ > 1) {
      state(wires.last_vc);
    }
    if (state.flag(wires.free > now || std::any_of(lanes, lanes + vcs_, is_busy))) {
      state.time(wires.free);
      std::for_each(lanes, lanes + vcs_, [&](Channel& lane) {
        state.time(lane.sent, pace_.output_gap_cycles);
        state.time(lane.drained, pace_.input_gap_cycles);
        state.time(lane.expected);
      });
    }
  }
  for (std::size_t router = 0; pace_.unit_cycles != 0 && router < unit_free_.size(); ++router) {
    state.time(unit_free_[router]);
  }
  if (state.is_loading()) {
    travellers_.clear();
    free_.clear();
  }
  calendar_.visit_state(state, [&](std::uint32_t& index) {
    index = state.is_loading() ? admit({}) : index;
    visit_slot(travellers_[index].slot);
    visit_traveller(travellers_[index], state);
    visit_trail(index, state);
  });
}

}  // namespace nocvp
