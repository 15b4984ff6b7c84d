#pragma once

#include <deque>
#include <map>
#include <vector>

#include "hw/ni/message.h"
#include "hw/ni/network_interface.h"

namespace nocvp {

struct Message {
  NodeId node{};  // its destination when it is sent, and its source when it is received
  std::uint16_t tag = 0;
  std::vector<std::uint8_t> data;
  ClassId message_class{};  // its place in the key `classes`
};

// The network interface of a node that holds a user's own module. Any SystemC process can call it.
// It exchanges messages with other such ports and with the firmware's runtime, in order between any
// two.
class MessagePort final : public NetworkInterface {
 public:
  // The ids of its packets go from `first_packet` in steps of `nodes`.
  MessagePort(const sc_core::sc_module_name& name, Fabric& fabric, NodeId node, unsigned nodes,
              PacketId first_packet, const NiParameters& parameters);

  // Returns at once; the message is created in the next cycle. Throws if it is too long or for no
  // node.
  void send(Message message);
  // Waits for the next message, so only an SC_THREAD may call it. The port buffers all messages
  // that come, with no bound.
  Message receive();

  // Reserves the port for a module that takes all its messages. Throws if it is already reserved.
  void reserve_for(const sc_core::sc_object& user);

  [[nodiscard]] bool has_message() const { return !received_.empty(); }
  [[nodiscard]] const sc_core::sc_event& message_event() const { return message_came_; }
  [[nodiscard]] std::size_t max_bytes() const { return max_message_bytes(fabric().format); }

  bool step(Cycle now) override;
  void visit_waiting(const std::function<void(const PacketRequest&)>& visit) const override;

 private:
  using Bytes = std::vector<std::uint8_t>;  // a header, and then the data

  struct Peer {
    std::uint16_t sent = 0;
    std::uint16_t received = 0;
    std::map<std::uint16_t, Message> early;
  };

  [[nodiscard]] Cycle next_creation() const override {
    return waiting_.empty() ? kNever : waiting_.front().first.created;
  }
  PacketRequest take_packet() override;
  void fill_payload(Flit flit, FlitBits& bits) override;
  void deliver(Flit flit) override;
  void put_in_order(const Packet& packet, const Bytes& bytes);

  const sc_core::sc_object* user_ = nullptr;
  unsigned nodes_;
  PacketId next_packet_;
  std::deque<std::pair<PacketRequest, Bytes>> waiting_;
  Bytes leaving_;
  std::vector<Bytes> arriving_;  // by Fabric::plane_vc_of()
  std::map<NodeId, Peer> peers_;
  std::map<NodeId, std::vector<Message>> fresh_;  // the messages that came in this cycle
  std::deque<Message> received_;
  sc_core::sc_event message_came_;
};

}  // namespace nocvp
