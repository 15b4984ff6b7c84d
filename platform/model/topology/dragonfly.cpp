#include "hw/noc/dragonfly.h"

#include <cmath>

#include "platform/io/errors.h"
#include "platform/model/topology/lattices.h"

namespace nocvp {
namespace {

struct DragonflyParameters {
  unsigned group_routers = 0;
  unsigned global_links = 0;
  unsigned global_link_cycles = 0;
};

// What is not given is as in a balanced dragonfly, which has twice as many routers in a group as
// each has nodes and global links.
Dragonfly shape_with(const DragonflyParameters& given, unsigned router_nodes) {
  return {given.group_routers != 0 ? given.group_routers : 2 * router_nodes,
          given.global_links != 0 ? given.global_links : router_nodes};
}

std::uint64_t count_nodes(const Dragonfly& shape, unsigned router_nodes) {
  return std::uint64_t{shape.groups()} * shape.group_routers * router_nodes;
}

// Returns the nodes on each router. A size other than the default decides that if the concentration
// does not.
unsigned router_nodes_of(const Config& config) {
  const auto& given = config.own<DragonflyParameters>();
  const Size& size = config.network.size;
  unsigned router_nodes = config.network.concentration.nodes();
  if (size.text() == Size{}.text()) {
    return router_nodes;
  }
  const auto nodes = [&] { return count_nodes(shape_with(given, router_nodes), router_nodes); };
  while (config.network.concentration.nodes() == 1 && nodes() < size.nodes()) {
    ++router_nodes;
  }
  if (nodes() != size.nodes()) {
    throw InputError(
        config.where("network.size"),
        "this is {} nodes, and the dragonfly with {} on each router has {}; give that, "
        "or leave the key out and set network.concentration",
        size.nodes(), router_nodes, nodes());
  }
  return router_nodes;
}

// The routers lie on a circle, with a gap after each group, and their nodes outside it.
void draw_dragonfly(NetworkGraph& graph, const Dragonfly& shape, unsigned router_nodes) {
  constexpr double kTurn = 6.283185307179586;
  const unsigned places = shape.groups() * (shape.group_routers + 1);
  const double radius = std::max(1.0, 0.7 * places / kTurn);
  const auto on_circle = [&](double place, double further) -> NetworkGraph::Drawing::Point {
    return {(radius + further) * std::sin(kTurn * place / places),
            -(radius + further) * std::cos(kTurn * place / places)};
  };
  for (unsigned router = 0; router < graph.routers; ++router) {
    const unsigned place = router + shape.group_of(NodeId{router});
    graph.drawing.routers.push_back(on_circle(place, 0));
    for (unsigned node = 0; node < router_nodes; ++node) {
      graph.drawing.nodes.push_back(
          on_circle(place + 0.9 * ((node + 0.5) / router_nodes - 0.5), 0.6));
    }
  }
  graph.drawing.bends_links = true;
}

void add_dragonfly_links(NetworkGraph& graph, const Dragonfly& shape, unsigned local_cycles,
                         unsigned global_cycles) {
  for (unsigned router = 0; router < graph.routers; ++router) {
    const NodeId from{router};
    for (NodeId to{router + 1}; shape.group_of(to) == shape.group_of(from);
         to = NodeId{raw(to) + 1}) {
      add_two_way_link(
          graph, {from, shape.local_port(from, to), to, shape.local_port(to, from), local_cycles});
    }
  }
  for (unsigned group = 0; group < shape.groups(); ++group) {
    for (unsigned other = group + 1; other < shape.groups(); ++other) {
      add_two_way_link(
          graph, {shape.gateway(group, other), shape.global_port(group, other),
                  shape.gateway(other, group), shape.global_port(other, group), global_cycles});
    }
  }
}

std::unique_ptr<NetworkGraph> make_dragonfly(const Config& config) {
  const auto& given = config.own<DragonflyParameters>();
  const unsigned router_nodes = router_nodes_of(config);
  const char* const keys = "network.concentration, network.group_routers or network.global_links";
  check_limits(config, router_nodes, router_nodes, keys);
  const Dragonfly shape = shape_with(given, router_nodes);
  check_limits(config, shape.link_ports() + router_nodes, count_nodes(shape, router_nodes), keys);

  auto graph = std::make_unique<NetworkGraph>();
  graph->shape = NetworkGraph::Shape::kDragonfly;
  graph->radix = shape.group_routers;
  graph->routers = shape.groups() * shape.group_routers;
  graph->grid = {graph->routers * router_nodes, 1};
  graph->default_routing = "dragonfly";
  for (unsigned port = 0; port < shape.link_ports(); ++port) {
    graph->port_names.push_back(shape.is_global(static_cast<PortId>(port))
                                    ? fmt::format("global{}", port + 1 - shape.group_routers)
                                    : fmt::format("group{}", port));
  }
  add_node_ports(*graph, router_nodes);
  for (unsigned node = 0; node < graph->grid.nodes(); ++node) {
    graph->attachments.push_back({NodeId{node / router_nodes},
                                  static_cast<PortId>(shape.link_ports() + node % router_nodes)});
  }
  const unsigned local_cycles = config.links.latency_cycles;
  add_dragonfly_links(*graph, shape, local_cycles,
                      given.global_link_cycles != 0 ? given.global_link_cycles : local_cycles);
  draw_dragonfly(*graph, shape, router_nodes);
  return graph;
}

void declare_dragonfly_keys(KeyTable& keys) {
  declare_concentration_key(keys);
  auto& dragonfly = keys.parameters<DragonflyParameters>();
  keys.whole({"network.group_routers", "routers",
              "Routers in each group of a dragonfly; 0 means twice the nodes on a router"},
             dragonfly.group_routers, 0, kMaxPorts);
  keys.whole(
      {"network.global_links", "links",
       "Links from each router of a dragonfly to other groups; 0 means as many as it has nodes"},
      dragonfly.global_links, 0, kMaxPorts);
  keys.whole({"links.global_latency_cycles", "cycles",
              "Time that a flit or a credit takes between two groups of a dragonfly; 0 means "
              "links.latency_cycles"},
             dragonfly.global_link_cycles, 0, kMaxLinkCycles);
}

const bool kDragonflyRegistered =
    TopologyRegistry::add("dragonfly", make_dragonfly, declare_dragonfly_keys);

}  // namespace
}  // namespace nocvp
