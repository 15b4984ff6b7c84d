#include "hw/levels/packet_network.h"

#include <algorithm>

namespace nocvp {

PacketNetwork::PacketNetwork(const sc_core::sc_module_name& name, Fabric& fabric,
                             const PacketSetup& setup, std::unique_ptr<PacketLogic> logic,
                             const LinkParameters& links, PacketFaults::Schedules faults)
    : sc_module(name),
      Clocked(fabric.clock, Phase::kNetwork),
      fabric_(fabric),
      routes_(setup.routes),
      logic_(std::move(logic)),
      has_contention_(logic_->has_contention()),
      faults_(fabric, setup, links, std::move(faults)),
      nodes_(routes_.topology().nodes()) {
  has_faults = !faults_.empty();
}

Clocked& PacketNetwork::join(NodeId node, PacketSource* source) {
  nodes_[raw(node)].source = source;
  return source_wakers_.emplace_back(*this, node);
}

bool PacketNetwork::SourceWaker::step(Cycle /*now*/) {
  if (network_.nodes_[raw(node_)].source != nullptr) {
    network_.due_nodes_.push_back(node_);
    network_.wake();
  }
  return false;
}

[[gnu::flatten]] bool PacketNetwork::step(Cycle now) {
  is_watching = fabric_.probes.flit.watched();
  logic_->step(now, *this);
  looks_.drain(now, [&](NodeId node) {
    has_contention_ ? due_nodes_.push_back(node) : serve_source(node, now);
  });
  std::sort(due_nodes_.begin(), due_nodes_.end());
  for (const NodeId node : due_nodes_) {
    serve_source(node, now);
  }
  due_nodes_.clear();
  PacketTable& packets = fabric_.packets;
  std::sort(new_heads_.begin(), new_heads_.end(), [&](PacketSlot left, PacketSlot right) {
    return packets[left].source < packets[right].source;
  });
  for (const PacketSlot slot : new_heads_) {
    const auto [head, tail] = launch(slot, now);
    nodes_[raw(packets[slot].source)].gate->pace(head, tail, packets[slot].flits);
  }
  new_heads_.clear();
  for (; !echoes_.empty() && echoes_.begin()->first <= now; echoes_.erase(echoes_.begin())) {
    for (const FlitEvent& event : echoes_.begin()->second) {
      fabric_.probes.flit.emit(event);
      packets.release(event.flit.packet());
    }
  }
  Cycle next = logic_->next_step(now);
  if (next != now + 1) {
    next =
        std::min({next, looks_.next(now + 1), echoes_.empty() ? kNever : echoes_.begin()->first});
  }
  set_alarm(next == now + 1 ? kNever : next);
  return next == now + 1;
}

void PacketNetwork::serve_source(NodeId node, Cycle now) {
  Node& here = nodes_[raw(node)];
  for (;;) {
    const Cycle next =
        std::max(here.source->next_creation(), has_contention_ ? logic_->room_from(node) : now);
    if (next > now) {
      if (next != kNever && std::exchange(here.next_look, next) != next) {
        looks_.post(now, next, node);
      }
      return;
    }
    const PacketSlot slot = fabric_.packets.add(here.source->take());
    const Cycle tail = launch(slot, now).tail;
    fabric_.packets[slot].tail_sent = tail;
    here.source->tail_leaves(tail);
  }
}

PacketLogic::Start PacketNetwork::launch(PacketSlot slot, Cycle now) {
  Packet& record = fabric_.packets[slot];
  const auto flits = static_cast<std::uint16_t>(record.flits);
  const auto lead =
      static_cast<std::uint16_t>(nodes_[raw(record.destination)].gate == nullptr ? 0 : flits - 1);
  const PacketLogic::Start start =
      logic_->launch({slot, record.source, record.destination, flits, lead}, now, *this);
  record.head_in =
      start.head + routes_.link(routes_.topology().injection_link(record.source)).cycles;
  return start;
}

void PacketNetwork::take_flit(Flit flit) {
  PacketTable& packets = fabric_.packets;
  Packet& record = packets[flit.packet()];
  if (flit.is_head()) {
    packets.hold(flit.packet());
    new_heads_.push_back(flit.packet());
    wake();
  }
  // What comes out of a gate is counted anew there.
  record.payload_balance -= packets.payload_hash(flit);
  if (record.status == PacketStatus::kInFlight && nodes_[raw(record.destination)].gate != nullptr) {
    payloads_[flit.packet()].push_back(flit.payload());
  }
  if (flit.is_tail()) {
    packets.release(flit.packet());
  }
}

std::optional<Flit> PacketNetwork::give_flit(PacketSlot slot, unsigned index) {
  Packet& record = fabric_.packets[slot];
  Flit flit(slot, index, index + 1 == record.flits, record.destination, VcId{0});
  if (const auto payloads = payloads_.find(slot); payloads != payloads_.end()) {
    if (index == payloads->second.size()) {
      return std::nullopt;
    }
    flit.set_payload(payloads->second[index]);
    if (flit.is_tail()) {
      payloads_.erase(payloads);
    }
  }
  record.payload_balance += fabric_.packets.payload_hash(flit);
  return flit;
}

void PacketNetwork::arrived(const PacketInTransit& packet) {
  Packet& record = fabric_.packets[packet.slot];
  record.routers = packet.routers;
  // The queue switch takes a packet in at once, so it can be out before a link would have brought
  // it.
  record.head_in = std::min(record.head_in, clock().now());
  faults_.try_ejection(packet);
  Node& node = nodes_[raw(packet.destination)];
  if (node.gate != nullptr) {
    node.gate->deliver(packet.slot);
    return;
  }
  if (record.doomed()) {
    dropped(packet, record.drop_reason);
    return;
  }
  record.head_out = packet.head;
  record.tail_out = clock().now();
  record.head_in = std::min(record.head_in, record.head_out);
  node.flits_received += packet.flits;
  for (unsigned index = 0; is_watching && index < packet.flits; ++index) {
    echo(FlitEvent::Kind::kEject, packet.destination, kInterfacePort, packet, index,
         record.tail_out);
  }
  fabric_.end_worm(packet.slot);
  fabric_.packets.release(packet.slot);
}

void PacketNetwork::dropped(const PacketInTransit& packet, DropReason reason) {
  Packet& record = fabric_.packets[packet.slot];
  record.routers = packet.routers;
  record.doom(reason);
  payloads_.erase(packet.slot);
  for (unsigned index = 0; is_watching && index < packet.flits; ++index) {
    echo(FlitEvent::Kind::kDrop, routes_.link(packet.link).to, kInterfacePort, packet, index,
         clock().now() + index);
  }
  fabric_.end_worm(packet.slot);
  fabric_.packets.release(packet.slot);
}

void PacketNetwork::crossed(const PacketInTransit& packet, Cycle head) {
  const PacketRoutes::Link& link = routes_.link(packet.link);
  const bool injects = link.output == kInterfacePort;
  for (unsigned index = 0;
       index < packet.flits && (!injects || nodes_[raw(link.from)].gate == nullptr); ++index) {
    echo(injects ? FlitEvent::Kind::kInject : FlitEvent::Kind::kHop, link.from, link.output, packet,
         index, head + index);
  }
}

void PacketNetwork::echo(FlitEvent::Kind kind, NodeId node, PortId port,
                         const PacketInTransit& packet, unsigned index, Cycle cycle) {
  fabric_.packets.hold(packet.slot);
  echoes_[cycle].push_back(
      {kind,
       node,
       port,
       {packet.slot, index, index + 1 == packet.flits, packet.destination, packet.vc}});
}

PacketHost::Crossing PacketNetwork::try_link(const PacketInTransit& packet, std::uint32_t link) {
  bool is_corrupted = false;
  const Crossing crossing = faults_.try_link(packet, link, is_corrupted);
  fabric_.packets[packet.slot].payload_balance += is_corrupted ? 1 : 0;
  return crossing;
}

}  // namespace nocvp
