// Meshes and tori with any number of dimensions or several nodes on a router, and the flattened
// butterfly.
#include "platform/model/topology/lattices.h"

#include <cmath>
#include <numeric>

#include "platform/io/errors.h"

namespace nocvp {
namespace {

using Point = NetworkGraph::Drawing::Point;

struct FloorParameters {
  enum class LinkDelay : std::uint8_t { kUniform, kByLength };
  unsigned width = 0;
  LinkDelay link_delay = LinkDelay::kUniform;
};

std::string dimension_name(unsigned dimension) {
  return dimension < 3 ? std::string(1, "xyz"[dimension]) : fmt::format("d{}", dimension);
}

void add_row_ports(NetworkGraph& graph, Lattice& lattice, unsigned dimension) {
  constexpr std::array kCompass{"east", "west", "north", "south", "up", "down"};
  lattice.first_ports.push_back(static_cast<PortId>(graph.port_names.size()));
  const bool is_full = lattice.rows == Lattice::Rows::kFull;
  for (unsigned port = 0; port < (is_full ? lattice.sides[dimension] - 1 : 2); ++port) {
    if (is_full) {
      graph.port_names.push_back(fmt::format("{}_{}", dimension_name(dimension), port));
    } else if (2 * dimension + port < kCompass.size()) {
      graph.port_names.emplace_back(kCompass[2 * dimension + port]);
    } else {
      graph.port_names.push_back(dimension_name(dimension) + (port == 0 ? "_up" : "_down"));
    }
  }
}

// Adds the links that leave a router along a dimension, in which ids differ by `stride`.
void add_row_links(NetworkGraph& graph, unsigned router, unsigned dimension, unsigned stride,
                   unsigned latency_cycles) {
  const Lattice& lattice = graph.lattice.value();
  const unsigned side = lattice.sides[dimension];
  const unsigned here = router / stride % side;
  const auto add = [&](unsigned there, PortId output, PortId input) {
    graph.connections.push_back({NodeId{router}, output,
                                 NodeId{router - here * stride + there * stride}, input,
                                 latency_cycles});
  };
  if (lattice.rows == Lattice::Rows::kFull) {
    for (unsigned there = 0; there < side; ++there) {
      if (there != here) {
        add(there, lattice.port_to(dimension, here, there),
            lattice.port_to(dimension, there, here));
      }
    }
    return;
  }
  const bool wraps = lattice.rows != Lattice::Rows::kLine && side > 1;
  if (wraps || here + 1 < side) {
    add((here + 1) % side, lattice.forward(dimension), lattice.backward(dimension));
  }
  if ((wraps || here > 0) && lattice.rows != Lattice::Rows::kOneWayRing) {
    add((here + side - 1) % side, lattice.backward(dimension), lattice.forward(dimension));
  }
}

// The first two dimensions form a tile of the drawing. The further ones repeat all that is drawn so
// far, to the right and upwards in turn, with a gap.
Point place_in_drawing(const std::vector<unsigned>& sides, unsigned router) {
  Point place{};
  Point pitch{1, 1};
  for (std::size_t dimension = 0; dimension < sides.size(); router /= sides[dimension++]) {
    place[dimension % 2] += router % sides[dimension] * pitch[dimension % 2];
    pitch[dimension % 2] = pitch[dimension % 2] * sides[dimension] + 0.4;
  }
  return {place[0], -place[1]};
}

// Each router has a block of the nodes' grid.
void attach_blocks(NetworkGraph& graph, const Size& block, const std::vector<unsigned>& floor) {
  graph.node_sides = floor;
  graph.node_sides.resize(std::max<std::size_t>(floor.size(), 2), 1);
  const unsigned width = graph.node_sides[0] *= block.width;
  const unsigned height = graph.node_sides[1] *= block.height;
  graph.grid = {width, height, graph.routers * block.nodes() / width / height};
  const unsigned first_port = graph.port_names.size();
  add_node_ports(graph, block.nodes());
  for (unsigned router = 0; router < graph.routers; ++router) {
    graph.drawing.routers.push_back(place_in_drawing(floor, router));
  }
  for (unsigned node = 0; node < graph.grid.nodes(); ++node) {
    const unsigned x = node % width;
    const unsigned y = node / width;
    const unsigned router = y / block.height * floor[0] + x / block.width;
    const unsigned index = y % block.height * block.width + x % block.width;
    graph.attachments.push_back({NodeId{router}, static_cast<PortId>(first_port + index)});
    graph.drawing.nodes.push_back(
        beside_router(graph.drawing.routers[router], index, block.nodes()));
  }
}

std::unique_ptr<NetworkGraph> make_flattened_butterfly(const Config& config) {
  const auto& floor = config.own<FloorParameters>();
  const Size& size = config.network.size;
  if (floor.width != 0 && size.nodes() % floor.width != 0) {
    throw InputError(config.where("network.floor_width"),
                     "{} routers do not fill rows of {}; give a width that divides them",
                     size.nodes(), floor.width);
  }
  auto graph = make_lattice(config, Lattice::Rows::kFull, size.all_sides(), floor.width);
  if (floor.link_delay == FloorParameters::LinkDelay::kByLength) {
    const int width = static_cast<int>(floor.width != 0 ? floor.width : size.width);
    const Size& block = config.network.concentration;
    for (Connection& link : graph->connections) {
      const std::div_t from = std::div(static_cast<int>(raw(link.from)), width);
      const std::div_t to = std::div(static_cast<int>(raw(link.to)), width);
      link.latency_cycles *=
          block.width * std::abs(from.rem - to.rem) + block.height * std::abs(from.quot - to.quot);
      if (link.latency_cycles > kMaxLinkCycles) {
        throw InputError(config.where("network.link_delay"),
                         "a link would take {} cycles, and the limit is {}; use uniform",
                         link.latency_cycles, kMaxLinkCycles);
      }
    }
  }
  return graph;
}

void declare_flattened_butterfly_keys(KeyTable& keys) {
  declare_concentration_key(keys);
  auto& floor = keys.parameters<FloorParameters>();
  keys.whole({"network.floor_width", "routers",
              "Length of the rows in which a flattened butterfly's routers lie on the chip; 0 "
              "means the first side of network.size"},
             floor.width, 0, kMaxNodes);
  keys.choice({"network.link_delay", "",
               "Whether each link of a flattened butterfly takes links.latency_cycles, or that for "
               "each node that it passes on the chip"},
              floor.link_delay, {"uniform", "by_length"});
}

const bool kFlattenedButterflyRegistered = TopologyRegistry::add(
    "flattened_butterfly", make_flattened_butterfly, declare_flattened_butterfly_keys);

}  // namespace

std::unique_ptr<NetworkGraph> make_lattice(const Config& config, Lattice::Rows rows,
                                           const std::vector<unsigned>& sides,
                                           unsigned floor_width) {
  const Size& block = config.network.concentration;
  auto graph = std::make_unique<NetworkGraph>();
  graph->shape = NetworkGraph::Shape::kLattice;
  graph->routers = std::accumulate(sides.begin(), sides.end(), 1U, std::multiplies<>());
  graph->default_routing =
      rows == Lattice::Rows::kLine || rows == Lattice::Rows::kFull ? "xy" : "dateline";
  Lattice& lattice = graph->lattice.emplace(Lattice{rows, sides, {}});
  for (unsigned dimension = 0; dimension < sides.size(); ++dimension) {
    add_row_ports(*graph, lattice, dimension);
  }
  check_limits(config, graph->port_names.size() + block.nodes(),
               std::uint64_t{graph->routers} * block.nodes(),
               "network.size or network.concentration");
  for (unsigned router = 0; router < graph->routers; ++router) {
    for (unsigned dimension = 0, stride = 1; dimension < sides.size();
         stride *= sides[dimension++]) {
      add_row_links(*graph, router, dimension, stride, config.links.latency_cycles);
    }
  }
  attach_blocks(*graph, block,
                floor_width == 0 ? sides : std::vector{floor_width, graph->routers / floor_width});
  graph->drawing.bends_links = true;
  return graph;
}

void declare_concentration_key(KeyTable& keys) {
  keys.add({"network.concentration", "nodes",
            "Nodes on each router: a count of consecutive ids, or a block of the nodes' grid such "
            "as 2x2"},
           values::block(keys.config().network.concentration));
}

void check_limits(const Config& config, std::uint64_t ports, std::uint64_t nodes,
                  const char* remedy) {
  if (ports > kMaxPorts || nodes > kMaxNodes) {
    throw InputError(config.where("network.topology"),
                     "this {} has {} nodes and {} ports on a router, and the limits are {} and {}; "
                     "lower {}",
                     config.network.topology, nodes, ports, kMaxNodes, kMaxPorts, remedy);
  }
}

void add_node_ports(NetworkGraph& graph, unsigned count) {
  for (unsigned index = 0; index < count; ++index) {
    graph.port_names.push_back(count == 1 ? "local" : fmt::format("local{}", index));
  }
}

Point beside_router(const Point& router, unsigned index, unsigned count) {
  constexpr double kTurn = 6.283185307179586;
  const double angle =
      kTurn * (static_cast<double>(index) / count + (count < 5 ? 0.125 : 0.5 / count));
  const double radius = count == 1 ? 0 : 0.42;
  return {router[0] - radius * std::cos(angle), router[1] + radius * std::sin(angle)};
}

}  // namespace nocvp
