#include "hw/ni/network_interface.h"

namespace nocvp {
namespace {

// The interface registers a flit or a credit before it drives the link.
constexpr unsigned kRegisterCycles = 1;

}  // namespace

NetworkInterface::NetworkInterface(const sc_core::sc_module_name& name, Fabric& fabric, NodeId node)
    : sc_module(name),
      Clocked(fabric.clock, Phase::kNetwork),
      fabric_(fabric),
      packetizer_(fabric.format),
      node_(node) {}

void NetworkInterface::end_of_elaboration() {
  output_link_ = output[0];
  input_link_ = input[0];
  output_link_->attach_sender(*this, PortId{0}, kRegisterCycles);
  input_link_->attach_receiver(*this, PortId{0}, kRegisterCycles);
}

void NetworkInterface::receive_credit(PortId /*port*/, VcId vc) {
  packetizer_.receive_credit(vc);
  if (packetizer_.busy()) {
    wake();
  }
}

void NetworkInterface::start_packet(const PacketRequest& request, bool is_message) {
  const PacketSlot slot = fabric_.packets.add(request);
  fabric_.packets[slot].is_message = is_message;
  packetizer_.start(slot, request.destination, request.flits);
  signals_changed(clock().now());
}

void NetworkInterface::inject(Flit flit, const FlitBits& bits) {
  PacketTable& packets = fabric_.packets;
  packets.set_bits(flit, bits);
  packets[flit.packet()].payload_balance += packets.payload_hash(flit);
  output_link_->send(flit);
  last_injection_ = clock().now();
  if (fabric_.probes.flit.watched()) {
    fabric_.probes.flit.emit({FlitEvent::Kind::kInject, node_, PortId{0}, flit});
  }
  signals_changed(clock().now());
}

void NetworkInterface::record_arrival(Flit flit) {
  const Cycle now = clock().now();
  Packet& packet = fabric_.packets[flit.packet()];
  if (packet.destination != node_) {
    throw ModelError(
        *this, now,
        fmt::format("packet {} is for node {}", raw(packet.id), raw(packet.destination)));
  }
  ++flits_received_;
  packet.payload_balance -= fabric_.packets.payload_hash(flit);
  packet.head_out = std::min(packet.head_out, now);
  if (fabric_.probes.flit.watched()) {
    fabric_.probes.flit.emit({FlitEvent::Kind::kEject, node_, PortId{0}, flit});
  }
  if (flit.is_tail()) {
    packet.tail_out = now;
    packet.status =
        packet.payload_balance == 0 ? PacketStatus::kDelivered : PacketStatus::kCorrupted;
    fabric_.probes.packet_ended.emit(packet);
  }
  signals_changed(now);
}

void NetworkInterface::consume(Flit flit) {
  input_link_->return_credit(flit.vc());
  if (flit.is_tail()) {
    fabric_.packets.release(flit.packet());
  }
}

std::vector<Signal> NetworkInterface::signals() const {
  static const StateNames states{"send", {"idle", "send", "wait_credit"}};
  return {{"", "tx_state", 2, false, &states},
          {"", "tx_flits_left", bits_for(kMaxPacketFlits), true},
          {"", "rx_flits", 64, true}};
}

void NetworkInterface::sample(Cycle now, std::uint64_t* values) const {
  const unsigned idle_or_waiting = packetizer_.busy() ? 2 : 0;
  values[0] = last_injection_ == now ? 1 : idle_or_waiting;
  values[1] = packetizer_.flits_left();
  values[2] = flits_received_;
}

}  // namespace nocvp
