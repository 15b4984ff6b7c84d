#pragma once

#include <string>
#include <vector>

#include "hw/base/connection.h"
#include "hw/base/grid.h"
#include "hw/base/registry.h"

namespace nocvp {

// The graph of a network. Router n serves node n through `local_port`.
struct Topology {
  Grid grid;
  std::vector<std::string> port_names;
  PortId local_port{};
  std::vector<Connection> connections;
  std::string default_routing;  // free of deadlock
};

using TopologyRegistry = Registry<Topology, const Grid&>;

}  // namespace nocvp
