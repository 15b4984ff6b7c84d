#include "hw/noc/topology.h"

#include <algorithm>
#include <unordered_set>

#include "hw/util/bits.h"

namespace nocvp {

Topology::Topology(NetworkGraph graph)
    : NetworkGraph(std::move(graph)),
      sockets_(std::size_t{routers} * ports()),
      uses_(routers),
      is_direct_(routers == nodes()) {
  if (ports() > kMaxRouterPorts) {
    throw std::invalid_argument("a router has up to 16 ports");
  }
  const auto claim = [&](NodeId router, PortId port, PortMask PortUses::*use) {
    if (raw(router) >= routers || raw(port) >= ports() ||
        ((uses_[raw(router)].*use | uses_[raw(router)].nodes) & mask_of(port)) != 0) {
      throw std::invalid_argument("the topology uses a port twice, or one that does not exist");
    }
    uses_[raw(router)].*use |= mask_of(port);
  };
  for (std::uint32_t node = 0; node < nodes(); ++node) {
    claim(attachments[node].router, attachments[node].port, &PortUses::nodes);
    is_direct_ = is_direct_ && attachments[node].router == NodeId{node};
  }
  for (std::uint32_t index = 0; index < connections.size(); ++index) {
    const Connection& link = connections[index];
    claim(link.from, link.output, &PortUses::outputs);
    claim(link.to, link.input, &PortUses::inputs);
    sockets_[raw(link.from) * ports() + raw(link.output)].leaving = index;
    sockets_[raw(link.to) * ports() + raw(link.input)].entering = index;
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
    for (const PortId output : members<PortId>(link_outputs(router))) {
      if (const NodeId neighbour = link_from(router, output).to; seen.insert(neighbour).second) {
        reached.emplace_back(neighbour, distance + 1);
      }
    }
  }
  return reached;
}

bool Topology::has_one_way_links() const {
  return std::any_of(connections.begin(), connections.end(),
                     [&](const Connection& link) { return !reverse_of(link); });
}

}  // namespace nocvp
