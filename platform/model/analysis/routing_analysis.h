#pragma once

#include <vector>

#include "platform/model/analysis/route_walker.h"

namespace nocvp {

struct RoutingVerdict {
  RouteFault fault;
  // Channels of which each can be held by a packet that waits for the next, and the last for the
  // first. Empty if no deadlock is possible. With an escape, only escape channels are listed.
  std::vector<Channel> cycle;
};

// Asks the algorithm for every route that any packet can take, and builds the channel dependency
// graph from its answers. After a fault other than a missing route, it looks for no cycle.
RoutingVerdict analyse_routing(const RoutedNetwork& network);

}  // namespace nocvp
