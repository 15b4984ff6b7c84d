#include "hw/ni/interface_lanes.h"

#include <algorithm>
#include <tuple>

namespace nocvp {

NetworkInterface::Lanes::Lanes(NetworkInterface& interface, const SharingRules& rules,
                               unsigned queues)
    : Clocked(interface.fabric_.clock, Phase::kArrival),
      interface_(interface),
      fabric_(interface.fabric_),
      packetizer_(fabric_, rules, queues),
      further_outputs_("plane_out", fabric_.planes - 1),
      further_inputs_("plane_in", fabric_.planes - 1),
      bounds_replies_(!interface.sends_messages_ && has_bounded_replies(fabric_.classes)),
      ejection_queues_(fabric_.plane_vcs()) {}

bool NetworkInterface::Lanes::are_needed(const Fabric& fabric, const SharingRules& rules) {
  return !fabric.classes.empty() || fabric.planes > 1 || fabric.format.shared_flits != 0 ||
         rules.waits_for_tail_credit;
}

sc_core::sc_port<LinkEntry>& NetworkInterface::Lanes::output(unsigned plane) {
  return plane == 0 ? interface_.output : further_outputs_[plane - 1];
}

sc_core::sc_port<LinkExit>& NetworkInterface::Lanes::input(unsigned plane) {
  return plane == 0 ? interface_.input : further_inputs_[plane - 1];
}

// The planes' ports count down from kInterfacePort.
void NetworkInterface::Lanes::attach_links() {
  for (unsigned plane = 0; plane < fabric_.planes; ++plane) {
    const PlaneLinks& links = links_.emplace_back(PlaneLinks{output(plane)[0], input(plane)[0]});
    const auto port = static_cast<PortId>(raw(kInterfacePort) - plane);
    links.output->attach_sender(interface_, port, interface_.register_cycles_);
    links.input->attach_receiver(interface_, port, interface_.register_cycles_);
  }
}

// A reliable interface sends one packet at a time, so it has to choose among its queues.
unsigned NetworkInterface::Lanes::most_urgent_queue(Cycle now) {
  std::tuple<bool, unsigned, std::uint64_t> best_claim{};
  unsigned best = 0;
  for (std::size_t index = 0; packetizer_.lanes() > 1 && index < fabric_.classes.size(); ++index) {
    const MessageClass& each = fabric_.classes[index];
    interface_.select_queue(each.queue);
    const Cycle created = interface_.next_creation();
    if (const std::tuple claim(created <= now, each.priority, kNever - created);
        claim > best_claim) {
      best_claim = claim;
      best = each.queue;
    }
  }
  return best;
}

void NetworkInterface::Lanes::send_step(Cycle now) {
  std::uint64_t starting = low_bits(packetizer_.lanes());
  if (fabric_.admission.held) {
    starting = 0;
    if (!filled_queues_.empty()) {
      wake();
    }
  } else if (interface_.transport_) {
    starting = packetizer_.busy() ? 0 : bit(most_urgent_queue(now));
  }
  for (const unsigned lane : members<unsigned>(starting)) {
    if (packetizer_.is_free(lane)) {
      interface_.select_queue(lane);
      if (const std::optional<PacketSlot> slot = interface_.next_packet(now)) {
        packetizer_.start(lane, *slot);
      }
    }
  }
  packetizer_.send(now, [&](unsigned lane, unsigned plane, Flit flit) {
    interface_.select_queue(lane);
    interface_.send_flit(flit, *links_[plane].output, now);
    if (flit.is_tail()) {
      note_gone(fabric_.packets[flit.packet()]);
    }
  });
}

Cycle NetworkInterface::Lanes::next_start(Cycle now) {
  Cycle next = kNever;
  for (unsigned lane = 0; lane < packetizer_.lanes(); ++lane) {
    if (interface_.transport_ ? !packetizer_.busy() : packetizer_.is_free(lane)) {
      interface_.select_queue(lane);
      next = std::min(next, interface_.next_start(now));
    }
  }
  return next;
}

void NetworkInterface::Lanes::receive_credit(PortId port, VcId vc) {
  packetizer_.receive_credit(raw(kInterfacePort) - raw(port), vc);
  if (packetizer_.busy()) {
    interface_.wake();
  }
}

void NetworkInterface::Lanes::return_credit(VcId plane_vc) {
  const unsigned plane = links_.size() == 1 ? 0 : raw(plane_vc) / fabric_.format.vcs;
  links_[plane].input->return_credit(static_cast<VcId>(raw(plane_vc) - plane * fabric_.format.vcs));
}

// The flits of several planes arrive in no set order, so they all pass through the queues.
void NetworkInterface::Lanes::receive_flit(Flit flit) {
  if (links_.size() == 1 && filled_queues_.empty() && may_take(flit)) {
    take(flit);
    return;
  }
  const std::uint16_t index = raw(fabric_.plane_vc_of(flit));
  if (ejection_queues_[index].empty()) {
    filled_queues_.push_back(index);
  }
  ejection_queues_[index].push_back(flit);
  wake();
}

// Of the requests that wait for room, the oldest goes first.
bool NetworkInterface::Lanes::step(Cycle /*now*/) {
  const auto seniority = [&](std::uint16_t index) {
    return std::pair(fabric_.packets[ejection_queues_[index].front().packet()].created, index);
  };
  std::sort(filled_queues_.begin(), filled_queues_.end(),
            [&](auto left, auto right) { return seniority(left) < seniority(right); });
  for (const std::uint16_t index : filled_queues_) {
    std::vector<Flit>& queue = ejection_queues_[index];
    auto flit = queue.begin();
    for (; flit != queue.end() && may_take(*flit); ++flit) {
      take(*flit);
    }
    queue.erase(queue.begin(), flit);
  }
  filled_queues_.erase(std::remove_if(filled_queues_.begin(), filled_queues_.end(),
                                      [&](auto index) { return ejection_queues_[index].empty(); }),
                       filled_queues_.end());
  // A request that turned out to be lost has given its room back.
  return std::any_of(filled_queues_.begin(), filled_queues_.end(),
                     [&](auto index) { return may_take(ejection_queues_[index].front()); });
}

std::optional<ClassId> NetworkInterface::Lanes::bounded_reply_to(Flit flit) const {
  const Packet& packet = fabric_.packets[flit.packet()];
  const std::optional<ClassId> reply = fabric_.classes[raw(packet.message_class)].reply;
  return reply && !packet.is_message && fabric_.classes[raw(*reply)].queue_packets != 0
             ? reply
             : std::nullopt;
}

// While the network drains for a change of routing, no reply can leave, so every request is taken.
bool NetworkInterface::Lanes::may_take(Flit flit) const {
  if (!bounds_replies_ || !flit.is_head() || fabric_.admission.held) {
    return true;
  }
  const std::optional<ClassId> reply = bounded_reply_to(flit);
  return !reply || promised_replies_[raw(*reply)] < fabric_.classes[raw(*reply)].queue_packets;
}

void NetworkInterface::Lanes::take(Flit flit) {
  if (const std::optional<ClassId> reply =
          bounds_replies_ ? bounded_reply_to(flit) : std::nullopt) {
    promised_replies_[raw(*reply)] += one_if(flit.is_head());
    promised_replies_[raw(*reply)] -=
        one_if(flit.is_tail(), fabric_.packets[flit.packet()].doomed());
  }
  interface_.take_flit(flit);
}

void NetworkInterface::Lanes::note_gone(const PacketRequest& packet) {
  if (bounds_replies_ && packet.is_reply() &&
      fabric_.classes[raw(packet.message_class)].queue_packets != 0) {
    --promised_replies_[raw(packet.message_class)];
    if (!filled_queues_.empty()) {
      wake();
    }
  }
}

std::vector<StalledRequest> NetworkInterface::Lanes::stalled_requests() const {
  const unsigned vcs = fabric_.format.vcs;
  std::vector<StalledRequest> stalled;
  for (const unsigned index : filled_queues_) {
    const Flit head = ejection_queues_[index].front();
    const std::optional<ClassId> reply = may_take(head) ? std::nullopt : bounded_reply_to(head);
    if (!reply) {
      continue;
    }
    const LanePacketizer::Obstacle obstacle =
        packetizer_.obstacle(fabric_.classes[raw(*reply)].queue);
    const bool is_full = fabric_.format.is_full(head.vc(), [&](VcId vc) -> unsigned {
      return ejection_queues_[index - raw(head.vc()) + raw(vc)].size();
    });
    StalledRequest& request =
        stalled.emplace_back(StalledRequest{index / vcs, head, is_full, obstacle.plane, {}});
    for (const VcId vc : members<VcId>(obstacle.vcs)) {
      request.awaited.emplace_back(vc, packetizer_.credits(obstacle.plane).used_credits(raw(vc)));
    }
  }
  return stalled;
}

}  // namespace nocvp
