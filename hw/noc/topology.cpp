#include "hw/noc/topology.h"

#include <algorithm>
#include <unordered_set>

#include "hw/util/bits.h"

namespace nocvp {

static_assert(raw(NetworkGraph::Shape::kMesh) == raw(Lattice::Rows::kLine) &&
              raw(NetworkGraph::Shape::kTorus) == raw(Lattice::Rows::kRing) &&
              raw(NetworkGraph::Shape::kOneWayTorus) == raw(Lattice::Rows::kOneWayRing));

Topology::Topology(NetworkGraph graph)
    : NetworkGraph(std::move(graph)),
      sockets_(std::size_t{routers} * ports()),
      uses_(routers),
      is_direct_(routers == nodes() && exits.empty()) {
  if (ports() > kMaxPorts) {
    throw std::invalid_argument("a router has up to 256 ports");
  }
  if (!exits.empty() && exits.size() != nodes()) {
    throw std::invalid_argument("the topology gives some nodes an exit, and not others");
  }
  using Use = PortSet PortUses::*;
  const auto claim = [&](NodeId router, PortId port, Use use, Use rival) {
    if (raw(router) >= routers || raw(port) >= ports() ||
        (uses_[raw(router)].*use | uses_[raw(router)].*rival).has(port)) {
      throw std::invalid_argument("the topology uses a port twice, or one that does not exist");
    }
    (uses_[raw(router)].*use).add(port);
  };
  for (std::uint32_t node = 0; node < nodes(); ++node) {
    const Attachment& entry = attachments[node];
    const Attachment& exit = exit_of(NodeId{node});
    claim(entry.router, entry.port, &PortUses::from_nodes, &PortUses::from_routers);
    claim(exit.router, exit.port, &PortUses::to_nodes, &PortUses::to_routers);
    is_direct_ = is_direct_ && entry.router == NodeId{node};
  }
  for (std::uint32_t index = 0; index < connections.size(); ++index) {
    const Connection& link = connections[index];
    claim(link.from, link.output, &PortUses::to_routers, &PortUses::to_nodes);
    claim(link.to, link.input, &PortUses::from_routers, &PortUses::from_nodes);
    sockets_[raw(link.from) * ports() + raw(link.output)].leaving = index;
    sockets_[raw(link.to) * ports() + raw(link.input)].entering = index;
  }
  if (is_grid() && !lattice) {
    lattice = {static_cast<Lattice::Rows>(shape),
               {grid.width, grid.height, grid.depth},
               {kForward.begin(), kForward.end()}};
  }
  if (node_sides.empty()) {
    node_sides = {grid.width, grid.height, grid.depth};
  }
}

std::optional<std::size_t> Topology::reverse_of(const Connection& connection) const {
  const std::optional<std::size_t> back = leaving(connection.to, connection.input);
  return back && connections[*back].to == connection.from &&
                 connections[*back].input == connection.output
             ? back
             : std::nullopt;
}

unsigned Topology::longest_link_cycles() const {
  unsigned longest = 0;
  for (const Connection& link : connections) {
    longest = std::max(longest, link.latency_cycles);
  }
  return longest;
}

std::vector<std::pair<NodeId, unsigned>> Topology::routers_within(NodeId start,
                                                                  unsigned hops) const {
  std::vector<std::pair<NodeId, unsigned>> reached{{start, 0}};
  std::unordered_set<NodeId> seen{start};
  for (std::size_t next = 0; next < reached.size() && reached[next].second < hops; ++next) {
    const auto [router, distance] = reached[next];
    for (const PortId output : outputs_to_routers(router)) {
      if (const NodeId neighbour = link_from(router, output).to; seen.insert(neighbour).second) {
        reached.emplace_back(neighbour, distance + 1);
      }
    }
  }
  return reached;
}

bool Topology::has_narrow_links() const {
  return std::any_of(connections.begin(), connections.end(),
                     [](const Connection& link) { return link.flit_cycles != 1; });
}

bool Topology::has_one_way_links() const {
  return std::any_of(connections.begin(), connections.end(),
                     [&](const Connection& link) { return !reverse_of(link); });
}

}  // namespace nocvp
