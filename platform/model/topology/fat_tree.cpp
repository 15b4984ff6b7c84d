#include "hw/noc/fat_tree_levels.h"
#include "platform/model/topology/topologies.h"

namespace nocvp {
namespace {

// gpNoCsim's butterfly fat tree. With fewer nodes than a power of four, the last ports stay empty.
std::unique_ptr<NetworkGraph> make_fat_tree(const Config& config) {
  auto graph = std::make_unique<NetworkGraph>();
  graph->shape = NetworkGraph::Shape::kFatTree;
  graph->grid = config.network.size;
  graph->port_names = {"down0", "down1", "down2", "down3", "up0", "up1"};
  graph->default_routing = "fat_tree";
  const FatTreeLevels tree(graph->grid.nodes());
  graph->routers = tree.all_switches();
  for (unsigned node = 0; node < graph->grid.nodes(); ++node) {
    graph->attachments.push_back({tree.router(0, node / 4), static_cast<PortId>(node % 4)});
  }
  for (unsigned level = 0; level + 1 < tree.levels(); ++level) {
    const unsigned peers = 1U << level;  // switches that cover the same nodes
    for (unsigned index = 0; index < tree.switches(level); ++index) {
      unsigned parent = 2 * peers * (index / (4 * peers)) + index % peers;
      for (const PortId up : {FatTreeLevels::kFirstUp, FatTreeLevels::kSecondUp}) {
        add_two_way_link(*graph,
                         {tree.router(level, index), up, tree.router(level + 1, parent),
                          static_cast<PortId>(index / peers % 4), config.links.latency_cycles});
        parent += peers;
      }
    }
  }
  return graph;
}

const bool kFatTreeRegistered = TopologyRegistry::add("fat_tree", make_fat_tree);

}  // namespace
}  // namespace nocvp
