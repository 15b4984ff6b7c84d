#pragma once

#include <array>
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
      : fabric_(fabric), node_(node), unconsumed_(parameters) {}

  // Between packets: an acknowledgement or a further copy that has to go first, if there is one.
  std::optional<PacketSlot> start_own_packet(Cycle now);
  // Needs store().has_room(). Returns the first copy.
  PacketSlot start_new_packet(const PacketRequest& request, bool is_message);
  // Keeps the bits of a first copy, and supplies those of any other packet.
  void exchange_payload(Flit flit, FlitBits& bits, Cycle now);
  // When start_own_packet() next has something.
  [[nodiscard]] Cycle next_own_packet(Cycle now) const;

  // Returns the flits of the packets that are now in order.
  std::vector<Flit> receive(Flit flit);
  // For each tail that receive() has returned, once it has left the interface.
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
  ResendStore::Entry* sending_ = nullptr;  // null during an acknowledgement
  ReorderStore received_;
  std::array<std::vector<Flit>, kMaxVcs> arriving_;
  TransportCounts counts_;
  std::uint64_t packets_given_up_ = 0;
};

}  // namespace nocvp
