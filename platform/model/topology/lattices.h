#pragma once

#include <memory>
#include <vector>

#include "platform/config/key_table.h"
#include "platform/model/topology/topologies.h"

namespace nocvp {

// Makes a lattice of routers with these sides, each with the nodes of network.concentration. The
// routers lie on the chip in rows of `floor_width`, or of the first side if that is 0, and that
// decides which ids their nodes have.
std::unique_ptr<NetworkGraph> make_lattice(const Config& config, Lattice::Rows rows,
                                           const std::vector<unsigned>& sides,
                                           unsigned floor_width = 0);

void declare_concentration_key(KeyTable& keys);

// Throws an InputError if the graph's routers or nodes are more than nocvp takes. `remedy` names
// the keys to lower.
void check_limits(const Config& config, std::uint64_t ports, std::uint64_t nodes,
                  const char* remedy);

// Adds ports named local0, local1 and so on, or just local.
void add_node_ports(NetworkGraph& graph, unsigned count);

// Returns where one of a router's nodes is drawn: on a small arc round the router.
NetworkGraph::Drawing::Point beside_router(const NetworkGraph::Drawing::Point& router,
                                           unsigned index, unsigned count);

}  // namespace nocvp
