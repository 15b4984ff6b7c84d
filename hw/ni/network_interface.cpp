#include "hw/ni/network_interface.h"

#include "hw/ni/interface_lanes.h"

namespace nocvp {

NetworkInterface::NetworkInterface(const sc_core::sc_module_name& name, Fabric& fabric, NodeId node,
                                   const NiParameters& parameters, bool sends_messages)
    : sc_module(name),
      Clocked(fabric.clock, Phase::kInterface),
      fabric_(fabric),
      transport_(parameters.reliable ? std::make_unique<ReliableTransport>(fabric, node, parameters)
                                     : nullptr),
      node_(node),
      register_cycles_(parameters.register_cycles),
      sends_messages_(sends_messages),
      takes_lone_flits_(fabric.format.framing == Framing::kLoneFlits),
      packetizer_(fabric.format,
                  parameters.interleaves && !parameters.reliable && !sends_messages) {
  if (Lanes::are_needed(fabric, parameters.sharing)) {
    lanes_ = std::make_unique<Lanes>(
        *this, parameters.sharing,
        sends_messages ? 1 + one_if(parameters.has_access_lane) : count_queues(fabric.classes));
  }
}

NetworkInterface::~NetworkInterface() = default;

sc_core::sc_port<LinkEntry>& NetworkInterface::output_to(unsigned plane) {
  return lanes_ ? lanes_->output(plane) : output;
}

sc_core::sc_port<LinkExit>& NetworkInterface::input_from(unsigned plane) {
  return lanes_ ? lanes_->input(plane) : input;
}

void NetworkInterface::end_of_elaboration() {
  if (lanes_) {
    lanes_->attach_links();
    return;
  }
  output_link_ = output[0];
  input_link_ = input[0];
  output_link_->attach_sender(*this, kInterfacePort, register_cycles_);
  input_link_->attach_receiver(*this, kInterfacePort, register_cycles_);
}

void NetworkInterface::receive_credit(PortId port, VcId vc) {
  if (lanes_) {
    lanes_->receive_credit(port, vc);
    return;
  }
  packetizer_.receive_credit(vc);
  if (packetizer_.busy()) {
    wake();
  }
}

void NetworkInterface::send_credit(VcId plane_vc) {
  if (lanes_) {
    send_credit_on_lanes(plane_vc);
  } else {
    input_link_->return_credit(plane_vc);
  }
}

void NetworkInterface::send_on_lanes(Cycle now) { lanes_->send_step(now); }

bool NetworkInterface::plan_lanes(Cycle now, Cycle other_work) {
  return lanes_->packetizer().can_send() || wait_for(lanes_->next_start(now), now, other_work);
}

void NetworkInterface::receive_on_lanes(Flit flit) { lanes_->receive_flit(flit); }

void NetworkInterface::send_credit_on_lanes(VcId plane_vc) { lanes_->return_credit(plane_vc); }

bool NetworkInterface::has_all_credits() const {
  bool has_all = true;
  for (unsigned plane = 0; lanes_ && plane < fabric_.planes; ++plane) {
    has_all = has_all && lanes_->packetizer().credits(plane).is_at_rest();
  }
  for (const VcId vc : members<VcId>(low_bits(fabric_.format.vcs))) {
    has_all = has_all && packetizer_.credits(vc) == fabric_.format.buffer_flits;
  }
  return has_all;
}

std::vector<StalledRequest> NetworkInterface::stalled_requests() const {
  return lanes_ ? lanes_->stalled_requests() : std::vector<StalledRequest>{};
}

void NetworkInterface::visit_state(StateCodec& state) {
  sending_for_node_ = true;
  if (lanes_) {
    lanes_->visit_state(state);
  } else {
    packetizer_.visit_state(state, fabric_.format.vcs);
  }
}

bool NetworkInterface::can_reach(NodeId destination) const {
  return fabric_.admission.connected(node_, destination) &&
         !(transport_ && transport_->store().has_given_up(destination));
}

void NetworkInterface::send_step(Cycle now) {
  signals_changed(now);
  if (lanes_) {
    send_on_lanes(now);
    return;
  }
  if (packetizer_.has_room() && !fabric_.admission.held) {
    start_packet(now);
  }
  if (packetizer_.can_send()) {
    send_flit(packetizer_.send(), *output_link_, now);
  }
}

void NetworkInterface::send_flit(Flit flit, LinkEntry& link, Cycle now) {
  FlitBits bits;
  if (sending_for_node_) {
    fill_payload(flit, bits);
    pending_flit_cycles_ += now - created_;
  }
  if (transport_) {
    transport_->exchange_payload(flit, bits, now);
  }
  if (flit.index() < fabric_.format.envelope_flits()) {
    bits[0] = envelope_word(flit);
  }
  PacketTable& packets = fabric_.packets;
  packets.set_bits(flit, bits);
  Packet& packet = packets[flit.packet()];
  packet.payload_balance += packets.payload_hash(flit);
  last_injection_ = packet.tail_sent = now;
  link.send(flit);
  if (fabric_.probes.flit.watched()) {
    fabric_.probes.flit.emit({FlitEvent::Kind::kInject, node_, kInterfacePort, flit});
  }
}

std::uint64_t NetworkInterface::envelope_word(Flit flit) const {
  const FlitFormat& format = fabric_.format;
  const unsigned destination = raw(flit.destination());
  return flit.is_head() ? (destination % format.row_nodes) << 8 | destination / format.row_nodes
                        : fabric_.packets[flit.packet()].flits - format.envelope_flits();
}

std::uint64_t NetworkInterface::pending_flit_cycles(Cycle end) const {
  return pending_flit_cycles_ +
         (sending_for_node_ ? packetizer_.flits_left() * (end - created_) : 0);
}

// A lone flit that the router has not placed is still the head of the source's FIFO.
unsigned NetworkInterface::packets_leaving(unsigned queue) const {
  if (lanes_) {
    return lanes_->packetizer().is_free(queue) ? 0 : 1;
  }
  const bool tail_waits =
      takes_lone_flits_ && packetizer_.credits(VcId{0}) == 0 && !packetizer_.has_begun();
  return packetizer_.packets() + (tail_waits ? 1 : 0);
}

void NetworkInterface::start_packet(Cycle now) {
  if (const std::optional<PacketSlot> slot = next_packet(now)) {
    packetizer_.start(*slot, fabric_.packets[*slot].destination, fabric_.packets[*slot].flits);
  }
}

// Returns the next packet to send, if there is one. Those that cannot reach their node are dropped.
std::optional<PacketSlot> NetworkInterface::next_packet(Cycle now) {
  std::optional<PacketSlot> slot = transport_ ? transport_->start_own_packet(now) : std::nullopt;
  sending_for_node_ = !slot;
  while (!slot && (!transport_ || transport_->store().has_room()) && next_creation() <= now) {
    const PacketRequest request = take_packet();
    created_ = request.created;
    if (!can_reach(request.destination)) {
      const bool connected = fabric_.admission.connected(node_, request.destination);
      fabric_.drop_at_source(request,
                             connected ? DropReason::kNoAcknowledgement : DropReason::kUnreachable);
      packet_refused();
      if (lanes_) {
        lanes_->note_gone(request);
      }
    } else if (transport_) {
      slot = transport_->start_new_packet(request, sends_messages_ && !request.is_access);
    } else {
      slot = fabric_.packets.add(request);
      fabric_.packets[*slot].is_message = sends_messages_ && !request.is_access;
    }
  }
  return slot;
}

// Whatever ends a wait that has no alarm also wakes the interface: a credit, an acknowledgement, or
// the end of a hold.
bool NetworkInterface::plan_sending(Cycle now, Cycle other_work) {
  if (lanes_) {
    return plan_lanes(now, other_work);
  }
  if (packetizer_.can_send()) {
    return true;
  }
  if (!packetizer_.has_room()) {
    if (other_work != kNever) {
      set_alarm(other_work);
    }
    return false;
  }
  return wait_for(next_start(now), now, other_work);
}

// Returns the cycle in which next_packet() will have a packet.
Cycle NetworkInterface::next_start(Cycle now) const {
  Cycle next = next_creation();
  if (transport_) {
    next =
        std::min(transport_->store().has_room() ? next : kNever, transport_->next_own_packet(now));
  }
  return fabric_.admission.held ? kNever : next;
}

// Returns whether the next cycle has a packet to start, and else sets the alarm.
bool NetworkInterface::wait_for(Cycle start, Cycle now, Cycle other_work) {
  if (start <= now + 1) {
    return true;
  }
  set_alarm(std::min(start, other_work));
  return false;
}

[[gnu::flatten]] void NetworkInterface::receive_flit(PortId /*port*/, Flit flit) {
  if (takes_lone_flits_) {
    receive_lone_flit(flit);
  } else if (lanes_) {
    receive_on_lanes(flit);
  } else {
    take_flit(flit);
  }
}

void NetworkInterface::take_flit(Flit flit) {
  Packet& packet = fabric_.packets[flit.packet()];
  record_arrival(flit, packet, flit.is_tail());
  accept(flit, packet);
}

// The node gets a packet only once it is whole.
void NetworkInterface::receive_lone_flit(Flit flit) {
  Packet& packet = fabric_.packets[flit.packet()];
  if (packet.flits == 1) {
    record_arrival(flit, packet, true);
    accept(flit, packet);
    return;
  }
  const std::vector<Flit>* const whole = fabric_.reassembly.add(flit, packet.flits);
  record_arrival(flit, packet, whole != nullptr);
  if (whole != nullptr) {
    for (const Flit in_order : *whole) {
      accept(in_order, packet);
    }
  }
}

void NetworkInterface::accept(Flit flit, const Packet& packet) {
  if (transport_) {
    receive_reliably(flit);
  } else {
    flits_received_ += packet.doomed() ? 0 : 1;
    deliver(flit);
  }
}

void NetworkInterface::record_arrival(Flit flit, Packet& packet, bool is_last) {
  const Cycle now = clock().now();
  if (packet.destination != node_) {
    refuse(flit);
  }
  if (!packet.doomed()) {
    if (packet.flits_arrived++ != flit.index() && !takes_lone_flits_) {
      refuse(flit);
    }
    packet.payload_balance -= fabric_.packets.payload_hash(flit);
    packet.head_out = flit.is_head() ? now : packet.head_out;
    packet.tail_out = is_last ? now : kNever;
  }
  if (fabric_.probes.flit.watched()) {
    fabric_.probes.flit.emit({packet.doomed() ? FlitEvent::Kind::kDrop : FlitEvent::Kind::kEject,
                              node_, kInterfacePort, flit});
  }
  if (is_last) {
    fabric_.end_worm(flit.packet());
  }
  signals_changed(now);
}

void NetworkInterface::refuse(Flit flit) const {
  const Packet& packet = fabric_.packets[flit.packet()];
  throw ModelError(
      *this, clock().now(),
      packet.destination != node_
          ? fmt::format("packet {} is for node {}", raw(packet.id), raw(packet.destination))
          : fmt::format("flit {} of packet {} is lost, doubled or out of order", flit.index(),
                        raw(packet.id)));
}

void NetworkInterface::receive_reliably(Flit flit) {
  send_credit(fabric_.plane_vc_of(flit));
  for (Flit in_order : transport_->receive(flit)) {
    in_order.set_vc(VcId{0});
    ++flits_received_;
    deliver(in_order);
  }
  if (flit.is_tail()) {
    wake();
  }
}

void NetworkInterface::consume(Flit flit) {
  if (!flit.is_tail()) {
    return;
  }
  if (transport_) {
    transport_->consumed(fabric_.packets[flit.packet()]);
  }
  fabric_.packets.release(flit.packet());
}

std::vector<Signal> NetworkInterface::signals() const {
  static const StateNames states{"send", {"idle", "send", "wait_credit", "held"}};
  std::vector<Signal> signals{{"", "tx_state", 2, false, &states},
                              {"", "tx_flits_left", bits_for(kMaxPacketFlits), true},
                              {"", "rx_flits", 64, true}};
  if (transport_) {
    signals.push_back({"", "tx_unacknowledged", 32, true});
    signals.push_back({"", "tx_resends", 64, true});
    signals.push_back({"", "rx_duplicates", 64, true});
  }
  add_signals(signals);
  return signals;
}

void NetworkInterface::sample(Cycle now, std::uint64_t* values) const {
  const unsigned between_packets = fabric_.admission.held ? 3 : 0;
  const unsigned flits_left = lanes_ ? lanes_->packetizer().flits_left() : packetizer_.flits_left();
  const unsigned not_sending = flits_left != 0 ? 2 : between_packets;
  *values++ = last_injection_ == now ? 1 : not_sending;
  *values++ = std::min(flits_left, kMaxPacketFlits);
  *values++ = flits_received_;
  if (transport_) {
    *values++ = transport_->store().size();
    *values++ = transport_->counts().resends;
    *values++ = transport_->counts().duplicates;
  }
  sample_added(values);
}

}  // namespace nocvp
