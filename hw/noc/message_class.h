#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "hw/noc/packet.h"

namespace nocvp {

inline constexpr unsigned kMaxClasses = 16;
inline constexpr unsigned kMaxPlanes = 8;

// A kind of packet with resources of its own. A class's id is its place in the list of classes.
struct MessageClass {
  [[nodiscard]] std::uint16_t vc_mask() const { return low_bits(vcs) << first_vc; }
  [[nodiscard]] bool uses_plane(unsigned index) const { return plane.value_or(index) == index; }
  // Returns whether a packet of each class can need the same buffer.
  [[nodiscard]] bool shares_vcs_with(const MessageClass& other) const {
    return (vc_mask() & other.vc_mask()) != 0 && (!plane || other.uses_plane(*plane));
  }

  std::string name;
  unsigned first_vc = 0;
  unsigned vcs = 1;
  std::optional<unsigned> plane;  // nothing if each packet draws one
  unsigned priority = 0;          // the higher one wins
  unsigned queue = 0;             // the source queue at each node, which classes may share
  std::optional<ClassId> reply;   // the class in which the destination answers each packet
  unsigned service_cycles = 0;    // the time from a request's arrival to its reply's creation
  // The bound of its source queue, or 0 for none. A packet that finds the queue full is dropped,
  // but a reply never is: the node takes no request for whose reply it has no room.
  unsigned queue_packets = 0;
};

// Returns the number of source queues at each node. Without classes there is one.
inline unsigned count_queues(const std::vector<MessageClass>& classes) {
  unsigned queues = 1;
  for (const MessageClass& each : classes) {
    queues = std::max(queues, each.queue + 1);
  }
  return queues;
}

// Returns whether a node may leave a request in the network, for lack of room for its reply.
inline bool has_bounded_replies(const std::vector<MessageClass>& classes) {
  return std::any_of(classes.begin(), classes.end(), [&](const MessageClass& each) {
    return each.reply && classes[raw(*each.reply)].queue_packets != 0;
  });
}

inline bool has_priorities(const std::vector<MessageClass>& classes) {
  return std::any_of(classes.begin(), classes.end(), [&](const MessageClass& each) {
    return each.priority != classes.front().priority;
  });
}

// What decides between packets that compete, before the round-robin order does.
enum class PriorityRule : std::uint8_t { kClass, kAge, kNetworkAge };

// Returns a number from 0 to 2^40. The packet with the higher one wins.
inline std::int64_t priority_of(const Packet& packet, PriorityRule rule,
                                const std::vector<MessageClass>& classes, Cycle now) {
  if (rule == PriorityRule::kClass) {
    return classes.empty() ? 0 : classes[raw(packet.message_class)].priority;
  }
  const Cycle since = std::min(rule == PriorityRule::kAge ? packet.created : packet.head_in, now);
  return static_cast<std::int64_t>(std::min(now - since, bit(40)));
}

// The rules by which a sender shares a link and the buffers behind it. A network interface follows
// those of its router.
struct SharingRules {
  PriorityRule priority = PriorityRule::kClass;
  bool waits_for_tail_credit = false;  // a VC stays taken until its packet has left the next buffer
  bool holds_for_packet = false;       // a packet that can go on keeps its turn
  bool restarts_vcs = false;  // a source that changes to another class's VCs waits for the first
};

}  // namespace nocvp
