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
  NodeId from{};  // or the router
  NodeId to{};
  bool one_way = false;
};

struct FaultPlan {
  std::vector<PlacedFault> faults;
  // By index of the topology's connections. It has each direction of each link that can fail.
  std::map<std::size_t, std::vector<WireFault>> by_connection;
  std::map<NodeId, std::vector<WireFault>> by_dead_router;

  [[nodiscard]] bool links_can_fail() const { return !by_connection.empty(); }
};

// Draws what is random. Throws an InputError for a link, wire or router that does not exist.
FaultPlan plan_faults(const Config& config, const Topology& topology, const FlitFormat& format);

}  // namespace nocvp
