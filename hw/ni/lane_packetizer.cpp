#include "hw/ni/lane_packetizer.h"

#include "hw/util/random.h"

namespace nocvp {

LanePacketizer::LanePacketizer(Fabric& fabric, const SharingRules& rules, unsigned lanes)
    : fabric_(fabric),
      rules_(rules),
      lanes_(lanes),
      planes_(fabric.planes, {{fabric.format, rules.waits_for_tail_credit}}) {}

bool LanePacketizer::can_send() const {
  std::uint16_t usable = 0;
  for (const unsigned lane : members<unsigned>(busy_lanes_)) {
    usable |= usable_vcs(lanes_[lane]);
  }
  return usable != 0;
}

unsigned LanePacketizer::flits_left() const {
  unsigned flits = 0;
  for (const unsigned lane : members<unsigned>(busy_lanes_)) {
    flits += fabric_.packets[lanes_[lane].packet].flits - lanes_[lane].sent;
  }
  return flits;
}

LanePacketizer::Obstacle LanePacketizer::obstacle(unsigned index) const {
  const Lane& lane = lanes_[index];
  const CreditCounter& counter = planes_[lane.plane].credits;
  // A VC that another lane holds will come free by itself while it has credits.
  if (is_free(index) || usable_vcs(lane) != 0 ||
      (lane.vcs & counter.held_vcs() & counter.vcs_with_credit()) != 0) {
    return {};
  }
  Obstacle found{lane.plane, lane.vcs};
  for (unsigned vc = 0; vc < fabric_.format.vcs; ++vc) {
    found.vcs |= counter.uses_shared_slots(vc) ? bit(vc) : 0;
  }
  return found;
}

void LanePacketizer::start(unsigned index, PacketSlot slot) {
  Packet& packet = fabric_.packets[slot];
  const MessageClass* const own =
      fabric_.classes.empty() ? nullptr : &fabric_.classes[raw(packet.message_class)];
  if (planes_.size() > 1) {
    packet.plane = own != nullptr && own->plane
                       ? *own->plane
                       : scramble(scramble(raw(packet.id)) + raw(packet.created)) % planes_.size();
  }
  Lane& lane = lanes_[index];
  lane.packet = slot;
  lane.sent = 0;
  lane.vcs = own != nullptr ? own->vc_mask() : low_bits(fabric_.format.vcs);
  lane.plane = packet.plane;
  // first_vcs is one more than the VC of the lane's last packet.
  if (rules_.restarts_vcs && own != nullptr &&
      (lane.vcs << 1 & bit(lane.first_vcs[lane.plane])) == 0) {
    lane.vcs = bit(lowest_bit(lane.vcs));
  }
  busy_lanes_ |= bit(index);
}

std::optional<unsigned> LanePacketizer::choose_lane(unsigned plane, Cycle now) const {
  std::uint32_t ready = 0;
  for (const unsigned lane : members<unsigned>(busy_lanes_)) {
    ready |= one_if(lanes_[lane].plane == plane, usable_vcs(lanes_[lane]) != 0) << lane;
  }
  if ((ready & (ready - 1)) == 0) {
    return ready == 0 ? std::nullopt : std::optional(lowest_bit(ready));
  }
  std::uint32_t highest = 0;
  std::int64_t highest_priority = -1;
  for (const unsigned lane : members<unsigned>(ready)) {
    const std::int64_t priority =
        priority_of(fabric_.packets[lanes_[lane].packet], rules_.priority, fabric_.classes, now);
    highest = priority > highest_priority ? 0 : highest;
    highest_priority = std::max(highest_priority, priority);
    highest |= one_if(priority == highest_priority) << lane;
  }
  const unsigned last = planes_[plane].last_lane;
  const bool keeps_turn = rules_.holds_for_packet && lanes_[last].sent != 0;
  return round_robin(highest, keeps_turn ? last : last + 1);
}

Flit LanePacketizer::take_flit(unsigned index) {
  Lane& lane = lanes_[index];
  Plane& plane = planes_[lane.plane];
  const unsigned vc = round_robin(usable_vcs(lane), lane.first_vcs[lane.plane]);
  const Packet& packet = fabric_.packets[lane.packet];
  const Flit flit(lane.packet, lane.sent, lane.sent + 1U == packet.flits, packet.destination,
                  static_cast<VcId>(vc));
  plane.credits.take_vc(vc);
  plane.credits.send(vc, flit.is_tail());
  plane.last_lane = index;
  lane.first_vcs[lane.plane] = vc + 1;
  lane.vcs = bit(vc);
  ++lane.sent;
  busy_lanes_ &= ~(one_if(flit.is_tail()) << index);
  return flit;
}

void LanePacketizer::visit_state(StateCodec& state) {
  Lane& lane = lanes_.front();
  planes_.front().credits.visit_state(state);
  lane.first_vcs[0] = state.number(lane.first_vcs[0] % fabric_.format.vcs);
  state(busy_lanes_);
  if (busy()) {
    state.packet(lane.packet);
    state(lane.sent, lane.vcs);
  }
}

}  // namespace nocvp
