// Meshes, tori and rings.

#include "platform/io/errors.h"
#include "platform/model/topology/lattices.h"

namespace nocvp {
namespace {

using Shape = NetworkGraph::Shape;

// A side of 1 has no links. On a two-way torus a side of 2 has two, one each way round.
void add_grid_links(NetworkGraph& graph, NodeId node, unsigned dimension, unsigned latency_cycles) {
  const unsigned side = graph.grid.sides()[dimension];
  const Coordinates here = graph.grid.place(node);
  const bool wraps = graph.shape != Shape::kMesh && side > 1;
  const auto add = [&](PortId output, unsigned step) {
    Coordinates next = here;
    next[dimension] = (here[dimension] + step) % side;
    graph.connections.push_back(
        {node, output, graph.grid.node(next), opposite(output), latency_cycles});
  };
  if (wraps || here[dimension] + 1 < side) {
    add(kForward[dimension], 1);
  }
  if ((wraps || here[dimension] > 0) && graph.shape != Shape::kOneWayTorus) {
    add(kBackward[dimension], side - 1);
  }
}

std::unique_ptr<NetworkGraph> make_grid(const Config& config, Shape shape, const Grid& grid) {
  std::unique_ptr<NetworkGraph> graph = direct_graph(grid, kLocal);
  graph->shape = shape;
  graph->port_names = {"east", "west", "north", "south", "local"};
  if (grid.depth > 1) {
    graph->port_names.insert(graph->port_names.end(), {"up", "down"});
  }
  graph->default_routing = shape == Shape::kMesh ? "xy" : "dateline";
  for (std::uint32_t node = 0; node < grid.nodes(); ++node) {
    for (unsigned dimension = 0; dimension < kDimensions; ++dimension) {
      add_grid_links(*graph, NodeId{node}, dimension, config.links.latency_cycles);
    }
  }
  return graph;
}

// A grid with up to three dimensions and a node on each router has the ports of grid.h.
std::unique_ptr<NetworkGraph> make_any_grid(const Config& config, Shape shape, const Size& size) {
  return config.network.concentration.nodes() == 1 && size.higher_sides.empty()
             ? make_grid(config, shape, size)
             : make_lattice(config, static_cast<Lattice::Rows>(shape), size.all_sides());
}

bool add_grid(const char* name, Shape shape) {
  const auto make = [shape](const Config& config) {
    if (config.network.size.is_count) {
      throw InputError(config.where("network.size"),
                       "a {} needs its sides; give WIDTHxHEIGHT or WIDTHxHEIGHTxDEPTH, such as 4x4",
                       config.network.topology);
    }
    return make_any_grid(config, shape, config.network.size);
  };
  return TopologyRegistry::add(name, make, declare_concentration_key);
}

bool add_ring(const char* name, Shape shape) {
  const auto make = [shape](const Config& config) {
    return make_any_grid(config, shape, {{config.network.size.nodes(), 1}, true});
  };
  return TopologyRegistry::add(name, make, declare_concentration_key);
}

const bool kGridsRegistered = add_grid("mesh", Shape::kMesh) && add_grid("torus", Shape::kTorus) &&
                              add_grid("one_way_torus", Shape::kOneWayTorus) &&
                              add_ring("ring", Shape::kTorus) &&
                              add_ring("one_way_ring", Shape::kOneWayTorus);

}  // namespace
}  // namespace nocvp
