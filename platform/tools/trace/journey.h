#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "platform/tools/trace/stored_run.h"

namespace nocvp {

// A place that a packet's head has left: the source's interface, and then each router.
struct JourneyStop {
  NodeId node{};
  bool is_router = false;
  std::string output;
  std::uint64_t vc = 0;
  std::uint64_t plane = 0;
  Cycle head_in{};
  Cycle head_ready{};  // when the head could have left, with nothing in its way
  Cycle head_out{};
  std::optional<Cycle> tail_out;
  std::set<PacketId> rivals;  // packets that took the same output between head_ready and tail_out

  [[nodiscard]] std::uint64_t waited_cycles() const {
    return head_out - std::min(head_ready, head_out);
  }
};

// The events of one kind in one place: errors, retransmissions, drops or resends.
struct Incident {
  std::string event;
  NodeId node{};
  std::string port;
  Cycle first{};
  Cycle last{};
  std::uint64_t count = 0;
};

// A packet's path through the network. If the packet was sent several times, the stops are those of
// the copy that was delivered.
struct Journey {
  PacketRow packet;
  std::vector<JourneyStop> stops;
  std::optional<Cycle> head_arrival;
  std::vector<Incident> incidents;
  bool flits_travel_alone = false;  // if true, the stops are those of the head flit only
};

// Rebuilds a packet's journey from a run's flit trace. Throws an InputError if the run has no such
// packet.
Journey follow_packet(const StoredRun& run, PacketId id);

}  // namespace nocvp
