#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "hw/noc/flit.h"

namespace nocvp {

// A packet as its source describes it.
struct PacketRequest {
  PacketId id{};
  NodeId source{};
  NodeId destination{};
  unsigned flits = 1;
  Cycle created{};
  // A reply bears the creation time and the class of the request that began the exchange.
  Cycle request_created = kNever;
  ClassId request_class{};
  ClassId message_class{};
  bool is_access = false;  // whether it is the request or the reply of a memory access

  [[nodiscard]] bool is_reply() const { return request_created != kNever; }
  // Returns the cycle that decides whether the packet is measured. A reply is if its request is.
  [[nodiscard]] Cycle began() const { return std::min(created, request_created); }
};

// What a routing algorithm remembers of a packet from router to router. It is 0 at the source.
using RoutingState = std::uint32_t;

// The state that a packet brought to the router which last routed it, and the state that it takes
// from there. With both, a router that asks for the route again gets the same answer.
struct RoutingMemory {
  RoutingState brought = 0;
  RoutingState taken = 0;
  NodeId router{0xffff'ffff};
};

enum class PacketStatus : std::uint8_t { kInFlight, kDelivered, kCorrupted, kDropped };

enum class DropReason : std::uint8_t {
  kNone,
  kHeaderHit,          // its header was hit on a link with no protection
  kDeadLink,           // it met dead wires on a link with no protection
  kDeadRouter,         // the router at its destination is dead
  kLinkStopped,        // a link stopped under it or in its way
  kUnreachable,        // its destination is cut off
  kNoAcknowledgement,  // its source has given up on that destination
  kQueueFull,          // a queue was full, at its source or in a queueing switch
};

inline constexpr std::array kDropReasonNames{"",
                                             "header_hit",
                                             "dead_link",
                                             "dead_router",
                                             "link_stopped",
                                             "unreachable",
                                             "no_acknowledgement",
                                             "queue_full"};

// A reliable interface sends copies of a packet, and acknowledgements. Neither counts as a packet.
enum class PacketRole : std::uint8_t { kPlain, kCopy, kAcknowledgement };

// A packet's record. Times that have not come yet are kNever.
struct Packet : PacketRequest {
  std::uint8_t plane = 0;
  unsigned routers = 0;
  PacketStatus status = PacketStatus::kInFlight;
  DropReason drop_reason = DropReason::kNone;
  PacketRole role = PacketRole::kPlain;
  bool is_message = false;  // whether firmware or a MessagePort sent it
  std::uint16_t flits_arrived = 0;
  Cycle head_in = kNever;   // the head's entry into the first router
  Cycle head_out = kNever;  // the head's arrival at the destination
  Cycle tail_out = kNever;
  Cycle tail_sent = kNever;  // the cycle in which its latest flit left the source
  Cycle last_launch{};       // the last cycle in which a lone flit left its first router
  // The sum of a hash of each flit sent, less that of each flit received: zero if nothing changed.
  std::uint64_t payload_balance = 0;
  unsigned worms = 1;    // the worms whose tail is still to come; a cut makes two of one
  unsigned holders = 1;  // the reference count of the slot
  // In a copy, `sequence` is its number. In an acknowledgement, these two count the packets
  // received and consumed.
  std::uint64_t sequence = 0;
  std::uint64_t consumed = 0;
  // Routers see the table of packets as constant, and only RouteComputer changes this.
  mutable RoutingMemory routing{};

  // Marks the packet, which counts as dropped once its last flit is gone. The reason that is kept
  // does not depend on the order of calls.
  void doom(DropReason reason) { drop_reason = std::max(drop_reason, reason); }
  [[nodiscard]] bool doomed() const { return drop_reason != DropReason::kNone; }

  void enter_router(Flit flit, Cycle now) {
    routers += flit.is_head() ? 1 : 0;
    head_in = std::min(head_in, now);
  }
};

// All payload bits of one flit, low word first.
using FlitBits = std::array<std::uint64_t, kMaxFlitBits / 64>;

// The records of the packets in the network. Slots are reused, so the table grows with the load and
// not with time. It also holds each flit's payload above bit 63, which keeps Flit small.
class PacketTable {
 public:
  explicit PacketTable(unsigned flit_bits);

  PacketSlot add(const PacketRequest& request);
  // Each worm holds its packet's slot, and whoever takes its tail releases that.
  void hold(PacketSlot slot) { ++packets_[raw(slot)].holders; }
  void release(PacketSlot slot) {
    if (--packets_[raw(slot)].holders == 0) {
      free_slots_.push_back(slot);
    }
  }

  // Notes that a stopped link has cut a worm in two.
  void cut(PacketSlot slot);
  // Returns whether that was the packet's last worm, and then sets its status.
  bool end_worm(PacketSlot slot);
  // Returns the number of packets of any role with a worm in the network.
  [[nodiscard]] std::size_t travelling() const { return travelling_; }

  Packet& operator[](PacketSlot slot) { return packets_[raw(slot)]; }
  const Packet& operator[](PacketSlot slot) const { return packets_[raw(slot)]; }

  // Returns the number of words of FlitBits that a flit uses.
  [[nodiscard]] unsigned flit_words() const { return flit_words_; }
  void set_bits(Flit& flit, const FlitBits& bits);
  void get_bits(Flit flit, FlitBits& bits) const;
  [[nodiscard]] std::uint64_t payload_hash(Flit flit) const;

  template <class Visit>
  void visit_travelling(Visit visit) const {
    for (std::uint32_t slot = 0; slot < packets_.size(); ++slot) {
      if (packets_[slot].status == PacketStatus::kInFlight) {
        visit(PacketSlot{slot});
      }
    }
  }
  void clear() {
    packets_.clear();
    free_slots_.clear();
    travelling_ = 0;
  }

  // Returns the plain packets that have not ended, sorted by id.
  [[nodiscard]] std::vector<Packet> in_flight() const;

 private:
  [[nodiscard]] std::size_t upper_word_index(Flit flit, unsigned word) const;

  unsigned flit_words_;
  std::uint64_t last_word_mask_;
  std::vector<Packet> packets_;
  std::vector<std::vector<std::uint64_t>> upper_words_;
  std::vector<PacketSlot> free_slots_;
  std::size_t travelling_ = 0;
};

}  // namespace nocvp
