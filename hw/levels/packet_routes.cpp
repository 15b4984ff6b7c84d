#include "hw/levels/packet_routes.h"

#include "hw/kernel/probes.h"
#include "hw/util/digraph.h"

namespace nocvp {

PacketRoutes::PacketRoutes(const Topology& topology, const Routing& routing,
                           const HeadTiming& timing)
    : topology_(topology),
      routing_(routing),
      routers_(topology.routers),
      leaving_(std::size_t{routers_} * topology.ports(), kNoLink) {
  const auto add = [&](NodeId from, NodeId to, PortId output, PortId input, unsigned cycles) {
    if (output != kInterfacePort) {
      leaving_[raw(from) * topology.ports() + raw(output)] = links_.size();
    }
    links_.push_back(
        {from, to, output, input, static_cast<std::uint16_t>(cycles), input == kInterfacePort});
  };
  for (const Connection& link : topology.connections) {
    add(link.from, link.to, link.output, link.input, timing.link_cycles + link.latency_cycles - 1);
  }
  for (std::uint32_t node = 0; node < topology.nodes(); ++node) {
    const auto [router, port] = topology.attachments[node];
    add(NodeId{node}, router, kInterfacePort, port, timing.injection_cycles);
    const Attachment& exit = topology.exit_of(NodeId{node});
    add(exit.router, NodeId{node}, exit.port, kInterfacePort, timing.link_cycles);
  }
  constexpr std::size_t kMostKnownSteps = std::size_t{1} << 21;
  const std::size_t pairs = std::size_t{routers_} * topology.nodes();
  if (pairs <= kMostKnownSteps && !routing.traits().reads_input && !routing.traits().reads_source) {
    known_.resize(pairs);
  }
}

Route PacketRoutes::route(std::uint32_t link, VcId vc, NodeId source, NodeId destination) const {
  const RoutingTraits& traits = routing_.traits();
  return routing_.route(
      {links_[link].to, destination, traits.reads_input ? links_[link].input : PortId{0},
       traits.reads_input ? vc : VcId{0}, traits.reads_source ? source : NodeId{0}});
}

PacketRoutes::Step PacketRoutes::find(std::uint32_t link, VcId vc, NodeId source,
                                      NodeId destination) {
  const NodeId router = links_[link].to;
  if (has_detours()) {
    const std::uint32_t detour = detours_to(destination)[raw(router)];
    return detour == kNoLink ? Step{}
                             : Step{detour, Route::kAnyVc, Route(links_[detour].output).outputs};
  }
  const Route route = this->route(link, vc, source, destination);
  if (route.outputs == 0 && route.has_escape()) {
    return {link_at(router, route.escape_output), route.escape_vcs, mask_of(route.escape_output)};
  }
  const PortMask outputs = route.required_outputs();
  return {link_at(router, route.first_output()), route.vcs, outputs};
}

void PacketRoutes::avoid(std::uint32_t link) {
  avoided_.resize(links_.size());
  avoided_[link] = true;
  detours_.clear();
  parts_.clear();
  std::fill(known_.begin(), known_.end(), Step{});
}

const std::vector<std::uint32_t>& PacketRoutes::parts() {
  if (parts_.empty()) {
    Digraph graph{routers_, {}};
    for (std::size_t link = 0; link < topology_.connections.size(); ++link) {
      if (!has_detours() || !avoided_[link]) {
        graph.edges.emplace_back(raw(links_[link].from), raw(links_[link].to));
      }
    }
    parts_ = strong_parts(graph);
  }
  return parts_;
}

const std::vector<std::uint32_t>& PacketRoutes::detours_to(NodeId destination) {
  std::vector<std::uint32_t>& links = detours_[destination];
  if (links.empty()) {
    const std::vector<std::uint32_t>& part = parts();
    links.assign(routers_, kNoLink);
    std::vector<NodeId> reached{topology_.attachments[raw(destination)].router};
    links[raw(reached[0])] = topology_.ejection_link(destination);
    for (std::size_t next = 0; next < reached.size(); ++next) {
      for (const PortId input : topology_.inputs_from_routers(reached[next])) {
        const Connection& link = topology_.link_into(reached[next], input);
        if (!avoided_[topology_.index_of(link)] && links[raw(link.from)] == kNoLink &&
            part[raw(link.from)] == part[raw(link.to)]) {
          links[raw(link.from)] = topology_.index_of(link);
          reached.push_back(link.from);
        }
      }
    }
  }
  return links;
}

}  // namespace nocvp
