#include "hw/ni/reliable_transport.h"

#include <algorithm>

namespace nocvp {

std::optional<PacketSlot> ReliableTransport::start_own_packet(Cycle now) {
  while (received_.owes_acknowledgement()) {
    const ReorderStore::OwedAcknowledgement owed = received_.take_acknowledgement();
    if (fabric_.admission.connected(node_, owed.source)) {
      const PacketSlot slot =
          fabric_.packets.add({owed.packet, node_, owed.source, fabric_.format.least_flits(), now});
      Packet& packet = fabric_.packets[slot];
      packet.role = PacketRole::kAcknowledgement;
      packet.sequence = owed.acknowledgement.received;
      packet.consumed = owed.acknowledgement.consumed;
      sending_ = nullptr;
      ++counts_.acknowledgements;
      return slot;
    }
  }
  while (ResendStore::Entry* const entry = unconsumed_.due(now)) {
    const NodeId destination = entry->request.destination;
    if (!fabric_.admission.connected(node_, destination)) {
      give_up(destination, DropReason::kUnreachable);
    } else if (fabric_.behind_dead_routers.count(destination) != 0 &&
               (fabric_.admission.is_stranded(destination) ||
                fabric_.share_a_dead_router(node_, destination))) {
      give_up(destination, DropReason::kDeadRouter);
    } else if (unconsumed_.is_last_chance_gone(*entry)) {
      give_up(destination, DropReason::kNoAcknowledgement);
    } else {
      const PacketSlot slot = start_copy(*entry);
      ++counts_.resends;
      fabric_.probes.flit.emit({FlitEvent::Kind::kResend,
                                node_,
                                kInterfacePort,
                                {slot, 0, false, destination, VcId{0}}});
      return slot;
    }
  }
  return std::nullopt;
}

PacketSlot ReliableTransport::start_new_packet(const PacketRequest& request, bool is_message) {
  Packet& record = fabric_.reliable_packets[request.id] = Packet{request};
  record.is_message = is_message;
  return start_copy(unconsumed_.add(request, is_message));
}

PacketSlot ReliableTransport::start_copy(ResendStore::Entry& entry) {
  ResendStore::begin_try(entry);
  sending_ = &entry;
  const PacketSlot slot = fabric_.packets.add(entry.request);
  Packet& copy = fabric_.packets[slot];
  copy.role = PacketRole::kCopy;
  copy.is_message = entry.is_message;
  copy.sequence = entry.sequence;
  return slot;
}

void ReliableTransport::exchange_payload(Flit flit, FlitBits& bits, Cycle now) {
  const std::size_t words = fabric_.packets.flit_words();
  if (sending_ == nullptr) {
    const Packet& acknowledgement = fabric_.packets[flit.packet()];
    bits = {(acknowledgement.sequence & 0xffff) | acknowledgement.consumed << 16};
    return;
  }
  std::vector<std::uint64_t>& kept = sending_->payload;
  if (kept.size() == flit.index() * words) {
    kept.insert(kept.end(), bits.data(), bits.data() + words);
  } else {
    std::copy_n(&kept[flit.index() * words], words, bits.begin());
  }
  if (flit.is_tail()) {
    unconsumed_.end_try(*std::exchange(sending_, nullptr), now);
  }
}

Cycle ReliableTransport::next_own_packet(Cycle now) const {
  return received_.owes_acknowledgement() ? now : unconsumed_.next_due();
}

// A packet may have been delivered although no word of that came back. It then stays delivered.
void ReliableTransport::give_up(NodeId destination, DropReason reason) {
  for (const PacketRequest& request : unconsumed_.give_up(destination)) {
    packets_given_up_ += request.is_access ? 0 : 1;
    if (fabric_.reliable_packets.erase(request.id) != 0) {
      fabric_.drop_at_source(request, reason);
    }
  }
}

std::vector<Flit> ReliableTransport::receive(Flit flit) {
  std::vector<Flit>& arriving = arriving_[raw(fabric_.plane_vc_of(flit))];
  arriving.push_back(flit);
  if (!flit.is_tail()) {
    return {};
  }
  const NodeId source = fabric_.packets[flit.packet()].source;
  if (!store_copy(std::exchange(arriving, {}))) {
    fabric_.packets.release(flit.packet());
  }
  std::vector<Flit> in_order;
  while (const std::optional<std::vector<Flit>> flits = received_.take_next(source)) {
    record_delivery(fabric_.packets[flits->front().packet()]);
    in_order.insert(in_order.end(), flits->begin(), flits->end());
  }
  return in_order;
}

// Returns whether the flits are kept. A packet that is cut or fails its checksum is ignored.
bool ReliableTransport::store_copy(const std::vector<Flit>& flits) {
  const Packet& packet = fabric_.packets[flits.back().packet()];
  if (packet.drop_reason == DropReason::kDeadRouter) {
    fabric_.behind_dead_routers.insert(node_);
  } else {
    fabric_.behind_dead_routers.erase(node_);
  }
  if (packet.status != PacketStatus::kDelivered) {
    return false;
  }
  if (packet.role == PacketRole::kAcknowledgement) {
    unconsumed_.acknowledge(packet.source, {packet.sequence, packet.consumed}, fabric_.clock.now());
    return false;
  }
  // The source has given it up, and it counts as dropped; it must not be delivered after all.
  if (fabric_.reliable_packets.count(packet.id) == 0 && !received_.has_taken(packet)) {
    return false;
  }
  if (!received_.add(packet, flits)) {
    ++counts_.duplicates;
    fabric_.probes.flit.emit({FlitEvent::Kind::kDuplicate, node_, kInterfacePort, flits.back()});
    return false;
  }
  return true;
}

void ReliableTransport::record_delivery(const Packet& copy) {
  fabric_.reliable_packets.erase(copy.id);
  Packet delivered = copy;
  delivered.role = PacketRole::kPlain;
  delivered.tail_out = fabric_.clock.now();
  fabric_.probes.packet_ended.emit(delivered);
}

}  // namespace nocvp
