#pragma once

#include <memory>

#include "hw/component/registry.h"
#include "hw/noc/topology.h"
#include "platform/config/config.h"

namespace nocvp {

// The values of network.topology. A registered function throws an InputError if the configuration
// does not suit it.
using TopologyRegistry = Registry<NetworkGraph, const Config&>;

inline std::unique_ptr<const Topology> make_topology(const Config& config) {
  return std::make_unique<Topology>(
      std::move(*Catalogue<NetworkGraph, const Config&>::make(config.network.topology, config)));
}

// Makes a graph with a router for each node of the grid, and no links yet. Each node is attached to
// `local_port` of its router.
inline std::unique_ptr<NetworkGraph> direct_graph(const Grid& grid, PortId local_port) {
  auto graph = std::make_unique<NetworkGraph>();
  graph->grid = grid;
  graph->routers = grid.nodes();
  for (std::uint32_t node = 0; node < grid.nodes(); ++node) {
    graph->attachments.push_back({NodeId{node}, local_port});
  }
  return graph;
}

inline void add_two_way_link(NetworkGraph& graph, const Connection& link) {
  graph.connections.push_back(link);
  graph.connections.push_back(
      {link.to, link.input, link.from, link.output, link.latency_cycles, link.flit_cycles});
}

}  // namespace nocvp
