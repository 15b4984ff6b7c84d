#pragma once

#include <map>
#include <vector>

#include "hw/noc/topology.h"
#include "platform/config/config.h"

namespace nocvp {

// A fault with its place and time settled.
struct PlacedFault {
  WireFault damage;
  bool on_router = false;
  NodeId from{};  // the link's start, or the router if on_router is set
  NodeId to{};
  bool one_way = false;
};

struct FaultPlan {
  std::vector<PlacedFault> faults;
  // The faults of each connection, by its index in the topology. Both directions of each link that
  // can fail have an entry.
  std::map<std::size_t, std::vector<WireFault>> by_connection;
  std::map<NodeId, std::vector<WireFault>> by_dead_router;

  [[nodiscard]] bool links_can_fail() const { return !by_connection.empty(); }
};

// Settles each fault's place and time, and draws those that are random. Throws an InputError for a
// link, wire or router that does not exist.
FaultPlan plan_faults(const Config& config, const Topology& topology, const FlitFormat& format);

}  // namespace nocvp
