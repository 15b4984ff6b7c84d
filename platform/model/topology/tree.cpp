#include "platform/config/key_table.h"
#include "platform/model/topology/topologies.h"

namespace nocvp {
namespace {

// Makes a tree with a node at every router. Router 0 is the root, and the levels fill in the order
// of the ids.
std::unique_ptr<NetworkGraph> make_tree(const Config& config) {
  const unsigned arity = std::max(config.network.tree_arity, 2U);
  std::unique_ptr<NetworkGraph> graph =
      direct_graph(config.network.size, static_cast<PortId>(arity + 1));
  graph->shape = NetworkGraph::Shape::kTree;
  graph->default_routing = "tree";
  graph->port_names = {"parent"};
  for (unsigned child = 0; child < arity; ++child) {
    graph->port_names.push_back(fmt::format("child{}", child));
  }
  graph->port_names.emplace_back("local");
  for (std::uint32_t node = 1; node < graph->routers; ++node) {
    add_two_way_link(*graph,
                     {NodeId{node}, kTreeParent, NodeId{(node - 1) / arity},
                      static_cast<PortId>(1 + (node - 1) % arity), config.links.latency_cycles});
  }
  return graph;
}

void declare_tree_keys(KeyTable& keys) {
  keys.whole({"network.tree_arity", "", "Number of children that each router of a tree has"},
             keys.config().network.tree_arity, 2, kMaxRouterPorts - 2);
}

const bool kTreeRegistered = TopologyRegistry::add("tree", make_tree, declare_tree_keys);

}  // namespace
}  // namespace nocvp
