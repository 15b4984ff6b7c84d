#include "platform/model/analysis/graphviz.h"

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <cmath>
#include <set>

#include "platform/io/plain_text.h"

namespace nocvp {
namespace {

using Shape = NetworkGraph::Shape;

bool is_ring(const Topology& topology) {
  return topology.is_grid() && topology.shape != Shape::kMesh &&
         topology.grid.width == topology.nodes();
}

// Escapes text for a quoted Graphviz string, since a user's topology can give its ports any names.
std::string dot_text(const std::string& text) {
  return boost::replace_all_copy(boost::replace_all_copy(on_one_line(text), "\\", "\\\\"), "\"",
                                 "\\\"");
}

std::string in_inches(const NetworkGraph::Drawing::Point& point) {
  return fmt::format("{:.2f},{:.2f}", 2 * point[0], -2 * point[1]);
}

bool has_places(const Topology& topology) {
  return topology.is_grid() || !topology.drawing.routers.empty();
}

// Returns a router's place in the drawing, in inches. Layers are shifted against each other, so
// that no router hides another.
std::string position(const Topology& topology, NodeId router) {
  constexpr double kTurn = 6.283185307179586;
  const Grid& grid = topology.grid;
  if (!topology.drawing.routers.empty()) {
    return in_inches(topology.drawing.routers[raw(router)]);
  }
  if (is_ring(topology)) {
    const double angle = kTurn * raw(router) / grid.width;
    const double radius = std::max(1.0, 1.2 * grid.width / kTurn);
    return fmt::format("{:.2f},{:.2f}", radius * std::cos(angle), radius * std::sin(angle));
  }
  const double spacing = 1.2 * grid.depth;
  return fmt::format("{:.2f},{:.2f}", spacing * grid.x(router) + 0.9 * grid.z(router),
                     spacing * grid.y(router) + 0.6 * grid.z(router));
}

void write_vertices(const Topology& topology, OutputFile& file) {
  for (std::uint32_t router = 0; router < topology.routers; ++router) {
    file << fmt::format(
        "  r{0} [label=\"{0}\"{1}];\n", router,
        has_places(topology) ? ", pos=\"" + position(topology, NodeId{router}) + "!\"" : "");
  }
  for (std::uint32_t node = 0; !topology.is_direct() && node < topology.nodes(); ++node) {
    file << fmt::format(
        "  n{0} [label=\"{0}\", shape=circle, fillcolor=white{2}];\n  n{0} -> r{1} [dir={3}];\n",
        node, raw(topology.attachments[node].router),
        topology.drawing.nodes.empty()
            ? ""
            : ", pos=\"" + in_inches(topology.drawing.nodes[node]) + "!\"",
        topology.exits.empty() ? "none" : "forward");
    if (!topology.exits.empty()) {
      file << fmt::format("  r{} -> n{} [style=dotted];\n", raw(topology.exits[node].router), node);
    }
  }
}

void write_links(const Topology& topology, const std::set<std::size_t>& marked, OutputFile& file) {
  const auto& links = topology.connections;
  const bool latencies_differ = std::any_of(
      links.begin(), links.end(),
      [&](const Connection& link) { return link.latency_cycles != links.front().latency_cycles; });
  for (std::size_t index = 0; index < links.size(); ++index) {
    const Connection& link = links[index];
    const std::optional<std::size_t> back = topology.reverse_of(link);
    // The two directions of a link are drawn as one line if they would look alike.
    const bool is_joined = back && links[*back].latency_cycles == link.latency_cycles &&
                           marked.count(index) == 0 && marked.count(*back) == 0;
    if (is_joined && *back < index) {
      continue;
    }
    file << fmt::format("  r{} -> r{} [dir={}{}{}];\n", raw(link.from), raw(link.to),
                        is_joined ? "none" : "forward",
                        latencies_differ ? fmt::format(", label=\"{}\"", link.latency_cycles) : "",
                        marked.count(index) != 0 ? ", color=red, penwidth=3" : "");
  }
}

}  // namespace

void write_topology_dot(const RoutedNetwork& network, const std::vector<Channel>& cycle,
                        OutputFile file) {
  const Topology& topology = network.topology;
  file << "digraph topology {\n";
  if (topology.shape == Shape::kTree || topology.shape == Shape::kFatTree) {
    file << "  rankdir=BT;\n";
  } else {
    const bool needs_detours =
        topology.shape != Shape::kMesh && !is_ring(topology) && !topology.drawing.stretches;
    file << "  layout=neato;\n"
         << (needs_detours ? "  splines=true;\n" : "")
         << (has_places(topology) ? "" : "  overlap=scale;\n  edge [len=1.5];\n");
  }
  file << "  node [shape=box, style=filled, fillcolor=lightblue, width=0.45, height=0.4, "
          "margin=0.03];\n";
  write_vertices(topology, file);
  std::set<std::size_t> marked;
  for (const Channel channel : cycle) {
    marked.insert(channel / network.vcs);
  }
  write_links(topology, marked, file);
  file << "}\n";
  file.close();
}

void write_cycle_dot(const RoutedNetwork& network, const std::vector<Channel>& cycle,
                     OutputFile file) {
  file << "digraph cycle {\n  layout=circo;\n  node [shape=box, style=rounded];\n  edge "
          "[color=red];\n";
  for (std::size_t index = 0; index < cycle.size(); ++index) {
    const Connection& link = network.connection_of(cycle[index]);
    file << fmt::format("  c{0} [label=\"{1} to {2}\\n{3}, VC {4}\"];\n  c{0} -> c{5};\n", index,
                        raw(link.from), raw(link.to),
                        dot_text(network.topology.port_names[raw(link.output)]),
                        cycle[index] % network.vcs, (index + 1) % cycle.size());
  }
  file << "}\n";
  file.close();
}

}  // namespace nocvp
