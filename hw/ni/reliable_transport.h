#pragma once

#include <optional>
#include <vector>

#include "hw/kernel/fabric.h"
#include "hw/ni/reorder_store.h"
#include "hw/ni/resend_store.h"

namespace nocvp {

struct TransportCounts {
  std::uint64_t resends = 0;
  std::uint64_t duplicates = 0;
  std::uint64_t acknowledgements = 0;
};

// End-to-end reliability for one network interface. What travels are copies of a packet and
// one-flit acknowledgements. A copy is stored whole and checked before it is passed on.
class ReliableTransport {
 public:
  ReliableTransport(Fabric& fabric, NodeId node, const NiParameters& parameters)
      : fabric_(fabric), node_(node), unconsumed_(parameters), arriving_(fabric.plane_vcs()) {}

  // Starts an acknowledgement or a resend that must go before the node's next packet, if there is
  // one. Call it between packets.
  std::optional<PacketSlot> start_own_packet(Cycle now);
  // Returns the packet's first copy. Call it only if store().has_room().
  PacketSlot start_new_packet(const PacketRequest& request, bool is_message);
  // Keeps the bits of a first copy, and supplies those of any other packet.
  void exchange_payload(Flit flit, FlitBits& bits, Cycle now);
  // Returns the cycle in which start_own_packet() next has something to send.
  [[nodiscard]] Cycle next_own_packet(Cycle now) const;

  // Returns the flits of the packets that are now in order.
  std::vector<Flit> receive(Flit flit);
  // Call this for each tail that receive() has returned, once it has left the interface.
  void consumed(const Packet& copy) { received_.consumed(copy); }

  [[nodiscard]] const ResendStore& store() const { return unconsumed_; }
  [[nodiscard]] const TransportCounts& counts() const { return counts_; }
  [[nodiscard]] std::uint64_t packets_given_up() const { return packets_given_up_; }

 private:
  PacketSlot start_copy(ResendStore::Entry& entry);
  void give_up(NodeId destination, DropReason reason);
  bool store_copy(const std::vector<Flit>& flits);
  void record_delivery(const Packet& copy);

  Fabric& fabric_;
  NodeId node_;
  ResendStore unconsumed_;
  ResendStore::Entry* sending_ = nullptr;  // the entry being sent, or null for an acknowledgement
  ReorderStore received_;
  std::vector<std::vector<Flit>> arriving_;  // by Fabric::plane_vc_of()
  TransportCounts counts_;
  std::uint64_t packets_given_up_ = 0;
};

}  // namespace nocvp
