#include "platform/model/analysis/routing_analysis.h"

#include <algorithm>

#include "hw/util/digraph.h"
#include "platform/model/analysis/escape_analysis.h"

namespace nocvp {
namespace {

// For each channel, the channels that a packet in it may ask for next (Dally and Seitz).
class DependencyGraph final : public RouteWalker::Visitor {
 public:
  explicit DependencyGraph(const RoutedNetwork& network)
      : network_(network),
        ports_(network.topology.ports()),
        next_vcs_(network.channels() * ports_) {}

  void visit(const RouteWalker::Step& step) override {
    if (step.channel != kNoChannel) {
      add(step.channel, step.route);
    }
  }

  void add(Channel held, const Route& route) {
    VcMask* const by_output = &next_vcs_[std::size_t{held} * ports_];
    route.visit_outputs([&](PortId output) {
      by_output[raw(output) % ports_] |= raw(output) < ports_ ? route.vcs : 0;
    });
    by_output[raw(route.escape_output) % ports_] |= route.escape_vcs;
  }

  [[nodiscard]] std::vector<Channel> cycle() const {
    Digraph graph{network_.channels(), {}};
    for (Channel held = 0; held < graph.vertices; ++held) {
      const NodeId router = network_.connection_of(held).to;
      for (const PortId output : network_.topology.outputs_to_routers(router)) {
        network_.visit_output(router, output, next_vcs_[std::size_t{held} * ports_ + raw(output)],
                              [&](Channel next) { graph.edges.emplace_back(held, next); });
      }
    }
    return find_cycle(graph);
  }

 private:
  const RoutedNetwork& network_;
  unsigned ports_;
  std::vector<VcMask> next_vcs_;  // by channel and output
};

// Adds the dependencies into and out of the channels that leave a router, for one destination.
void add_dependencies_at(const RoutedNetwork& network, NodeId router,
                         const std::vector<Route>& routes, DependencyGraph& graph) {
  const Route& route = routes[raw(router)];
  network.visit_channels(router, route, [&](Channel held) {
    graph.add(held, routes[raw(network.connection_of(held).to)]);
  });
  for (const PortId input : network.topology.inputs_from_routers(router)) {
    const NodeId before = network.topology.link_into(router, input).from;
    network.visit_channels(before, routes[raw(before)], [&](Channel held) {
      if (network.connection_of(held).to == router) {
        graph.add(held, route);
      }
    });
  }
}

// Tries a fast proof of freedom from deadlock, for networks in which each router has a node and one
// route for each destination. Most routes are the same as for the previous destination, and add no
// dependency. A graph with no cycle also rules out routing loops.
bool is_quickly_proved(const RoutedNetwork& network) {
  const RoutingTraits& traits = network.routing.traits();
  if (!network.topology.is_direct() || traits.reads_input || traits.reads_source ||
      traits.has_escape || traits.reads_class || traits.varies()) {
    return false;
  }
  const std::uint32_t nodes = network.topology.nodes();
  DependencyGraph graph(network);
  std::vector<Route> routes(nodes);
  std::vector<NodeId> changed;
  for (std::uint32_t destination = 0; destination < nodes; ++destination) {
    // The previous destination's router is always checked again: its route to its own node may be
    // unchanged, but is wrong for this destination.
    changed.assign(1, NodeId{std::max(destination, 1U) - 1});
    for (std::uint32_t router = 0; router < nodes; ++router) {
      const Route route = network.routing.route({NodeId{router}, NodeId{destination}});
      if (!(route == routes[router]) || destination == 0) {
        routes[router] = route;
        changed.push_back(NodeId{router});
      }
    }
    for (const NodeId router : changed) {
      if (fault_of(network, router, NodeId{destination}, routes[raw(router)]) !=
          RouteFault::Kind::kNone) {
        return false;
      }
      add_dependencies_at(network, router, routes, graph);
    }
  }
  return graph.cycle().empty();
}

}  // namespace

RoutingVerdict analyse_routing(const RoutedNetwork& network) {
  if (is_quickly_proved(network)) {
    return {};
  }
  if (network.routing.traits().has_escape) {
    return analyse_escape_routing(network);
  }
  DependencyGraph graph(network);
  RoutingVerdict verdict{RouteWalker(network).walk(graph), {}};
  if (!network.deflects && !verdict.fault.ends_walk()) {
    verdict.cycle = graph.cycle();
  }
  return verdict;
}

}  // namespace nocvp
