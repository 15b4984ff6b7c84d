#include "hw/bridge/message_port.h"

#include <cstring>

namespace nocvp {

MessagePort::MessagePort(const sc_core::sc_module_name& name, Fabric& fabric, NodeId node,
                         unsigned nodes, PacketId first_packet, const NiParameters& parameters)
    : NetworkInterface(name, fabric, node, parameters, true),
      nodes_(nodes),
      next_packet_(first_packet),
      arriving_(fabric.plane_vcs()) {}

void MessagePort::reserve_for(const sc_core::sc_object& user) {
  if (const sc_core::sc_object* const first = std::exchange(user_, &user)) {
    throw ModelError(
        user, Cycle{0},
        fmt::format("{} already has this node's port; share that bridge, or use another node",
                    first->name()));
  }
}

void MessagePort::send(Message message) {
  if (raw(message.node) >= nodes_ || message.data.size() > max_bytes()) {
    throw ModelError(
        *this, clock().now(),
        fmt::format("a message of {} bytes for node {}; the limits are {} bytes and node {}",
                    message.data.size(), raw(message.node), max_bytes(), nodes_ - 1));
  }
  if (raw(message.message_class) >= fabric().class_count()) {
    throw ModelError(*this, clock().now(),
                     fmt::format("a message in class {}; the last class is {}",
                                 raw(message.message_class), fabric().class_count() - 1));
  }
  const MessageHeader header{static_cast<std::uint16_t>(raw(message.node)),
                             static_cast<std::uint16_t>(raw(node())),
                             static_cast<std::uint32_t>(message.data.size()),
                             std::uint32_t{peers_[message.node].sent++} << 16 | message.tag};
  message.data.insert(message.data.begin(), bytes_of(header), bytes_of(header) + sizeof header);
  waiting_.emplace_back(
      PacketRequest{next_packet_, node(), message.node,
                    message_flits(header.bytes, fabric().format), clock().next_for_outside()},
      std::move(message.data));
  waiting_.back().first.message_class = message.message_class;
  next_packet_ = PacketId{raw(next_packet_) + nodes_};
  wake_from_outside();
}

Message MessagePort::receive() {
  while (received_.empty()) {
    sc_core::wait(message_came_);
  }
  Message message = std::move(received_.front());
  received_.pop_front();
  return message;
}

bool MessagePort::step(Cycle now) {
  for (auto& [source, messages] : fresh_) {
    std::move(messages.begin(), messages.end(), std::back_inserter(received_));
    message_came_.notify(sc_core::SC_ZERO_TIME);
  }
  fresh_.clear();
  send_step(now);
  return plan_sending(now);
}

void MessagePort::visit_waiting(const std::function<void(const PacketRequest&)>& visit) const {
  for (const auto& entry : waiting_) {
    visit(entry.first);
  }
}

PacketRequest MessagePort::take_packet() {
  const PacketRequest request = waiting_.front().first;
  leaving_ = std::move(waiting_.front().second);
  waiting_.pop_front();
  return request;
}

void MessagePort::fill_payload(Flit flit, FlitBits& bits) {
  const FlitSlice part = slice(flit, fabric().format, 0, leaving_.size());
  bits = {};
  std::memcpy(bytes_of(bits), &leaving_[part.in_part], part.bytes);
}

void MessagePort::deliver(Flit flit) {
  const Packet& packet = fabric().packets[flit.packet()];
  const VcId vc = fabric().plane_vc_of(flit);
  Bytes& bytes = arriving_[raw(vc)];
  if (packet.is_message && !flit.is_filler() && flit.index() >= fabric().format.envelope_flits()) {
    FlitBits bits;
    fabric().packets.get_bits(flit, bits);
    bytes.insert(bytes.end(), bytes_of(bits), bytes_of(bits) + fabric().format.flit_bytes());
  }
  if (flit.is_tail()) {
    if (packet.is_message && !packet.doomed()) {
      put_in_order(packet, bytes);
    }
    bytes.clear();
  }
  return_credit(vc);
  consume(flit);
}

void MessagePort::put_in_order(const Packet& packet, const Bytes& bytes) {
  const NodeId source = packet.source;
  MessageHeader header;
  std::memcpy(bytes_of(header), bytes.data(), sizeof header);
  const std::uint8_t* const data = bytes.data() + sizeof header;
  Peer& peer = peers_[source];
  peer.early[header.tag >> 16] = {
      source,
      static_cast<std::uint16_t>(header.tag),
      {data, data + std::min<std::size_t>(header.bytes, bytes.size() - sizeof header)},
      packet.message_class};
  for (; peer.early.count(peer.received) != 0; ++peer.received) {
    fresh_[source].push_back(std::move(peer.early.extract(peer.received).mapped()));
  }
  wake();
}

}  // namespace nocvp
