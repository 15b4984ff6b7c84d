// The networks that are made of stages of equal switches: the k-ary n-fly, the crossbar and the
// k-ary n-tree. Each stage has k^(n-1) switches, whose index is written with n - 1 digits of base
// k.
#include "platform/io/errors.h"
#include "platform/model/topology/lattices.h"

namespace nocvp {
namespace {

struct StageParameters {
  unsigned radix = 2;
};

// The place of a link in a stage's wiring: it replaces one digit of a switch's index by its port.
struct DigitExchange {
  DigitExchange(unsigned index, unsigned port, unsigned digit_value, unsigned radix)
      : far_port(index / digit_value % radix),
        far_index(index - far_port * digit_value + port * digit_value) {}

  unsigned far_port;
  unsigned far_index;
};

// Makes the switches and the nodes of k^n nodes' stages, with no links and no ports yet.
std::unique_ptr<NetworkGraph> make_stages(const Config& config, NetworkGraph::Shape shape,
                                          unsigned radix) {
  const Size& size = config.network.size;
  unsigned stages = 1;
  std::uint64_t nodes = radix;
  for (; nodes < size.nodes(); nodes *= radix) {
    ++stages;
  }
  if (nodes != size.nodes()) {
    throw InputError(config.where("network.size"),
                     "a {} of radix {} has a power of that many nodes, such as {}, and this is {}; "
                     "change it, or network.radix",
                     config.network.topology, radix, nodes, size.nodes());
  }
  auto graph = std::make_unique<NetworkGraph>();
  graph->shape = shape;
  graph->radix = radix;
  graph->grid = size;
  graph->node_sides = size.all_sides();
  graph->routers = stages * (size.nodes() / radix);
  graph->drawing.stretches = true;
  for (unsigned node = 0; node < size.nodes(); ++node) {
    graph->attachments.push_back({NodeId{node / radix}, static_cast<PortId>(node % radix)});
    graph->drawing.nodes.push_back({(node + 0.5) / radix, 0.6});
  }
  for (unsigned router = 0; router < graph->routers; ++router) {
    const std::div_t place =
        std::div(static_cast<int>(router), static_cast<int>(size.nodes() / radix));
    graph->drawing.routers.push_back({place.rem + 0.5, -1.0 * place.quot});
  }
  return graph;
}

void name_ports(NetworkGraph& graph, const char* prefix) {
  for (unsigned port = 0; port < graph.radix; ++port) {
    graph.port_names.push_back(fmt::format("{}{}", prefix, port));
  }
}

// Packets enter the first stage and leave the last. A port's input and output belong to different
// links.
std::unique_ptr<NetworkGraph> make_butterfly_of(const Config& config, unsigned radix) {
  check_limits(config, radix, config.network.size.nodes(), "network.size");
  auto graph = make_stages(config, NetworkGraph::Shape::kButterfly, radix);
  graph->default_routing = "destination_tag";
  name_ports(*graph, "port");
  const unsigned switches = graph->grid.nodes() / radix;
  unsigned first = 0;
  for (unsigned digit_value = switches / radix; digit_value != 0; digit_value /= radix) {
    for (unsigned link = 0; link < switches * radix; ++link) {
      const DigitExchange next(link / radix, link % radix, digit_value, radix);
      graph->connections.push_back({NodeId{first + link / radix}, static_cast<PortId>(link % radix),
                                    NodeId{first + switches + next.far_index},
                                    static_cast<PortId>(next.far_port),
                                    config.links.latency_cycles});
    }
    first += switches;
  }
  for (unsigned node = 0; first != 0 && node < graph->grid.nodes(); ++node) {
    graph->exits.push_back({NodeId{first + node / radix}, static_cast<PortId>(node % radix)});
  }
  return graph;
}

std::unique_ptr<NetworkGraph> make_butterfly(const Config& config) {
  return make_butterfly_of(config, config.own<StageParameters>().radix);
}

std::unique_ptr<NetworkGraph> make_crossbar(const Config& config) {
  if (config.network.size.nodes() < 2) {
    throw InputError(config.where("network.size"), "a crossbar joins 2 nodes or more; raise this");
  }
  return make_butterfly_of(config, config.network.size.nodes());
}

// The switches count from those at the nodes up to the roots.
std::unique_ptr<NetworkGraph> make_k_ary_tree(const Config& config) {
  const unsigned radix = config.own<StageParameters>().radix;
  auto graph = make_stages(config, NetworkGraph::Shape::kKaryTree, radix);
  graph->default_routing = "nearest_ancestor";
  name_ports(*graph, "down");
  const unsigned switches = graph->grid.nodes() / radix;
  if (switches > 1) {
    check_limits(config, std::uint64_t{2} * radix, graph->grid.nodes(), "network.radix");
    name_ports(*graph, "up");
  }
  for (unsigned digit_value = 1, first = 0; digit_value < switches; digit_value *= radix) {
    for (unsigned link = 0; link < switches * radix; ++link) {
      const DigitExchange parent(link / radix, link % radix, digit_value, radix);
      add_two_way_link(*graph,
                       {NodeId{first + link / radix}, static_cast<PortId>(radix + link % radix),
                        NodeId{first + switches + parent.far_index},
                        static_cast<PortId>(parent.far_port), config.links.latency_cycles});
    }
    first += switches;
  }
  return graph;
}

void declare_radix_key(KeyTable& keys) {
  keys.whole(
      {"network.radix", "",
       "Outputs of each switch of a butterfly, or links down from each switch of a k_ary_tree"},
      keys.parameters<StageParameters>().radix, 2, kMaxPorts);
}

const bool kMultistageRegistered =
    TopologyRegistry::add("butterfly", make_butterfly, declare_radix_key) &&
    TopologyRegistry::add("crossbar", make_crossbar) &&
    TopologyRegistry::add("k_ary_tree", make_k_ary_tree, declare_radix_key);

}  // namespace
}  // namespace nocvp
