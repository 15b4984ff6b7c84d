#include "hw/util/digraph.h"

#include <algorithm>
#include <boost/graph/breadth_first_search.hpp>
#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/strong_components.hpp>
#include <limits>
#include <optional>

namespace nocvp {
namespace {

using Vertex = Digraph::Vertex;
using PackedGraph =
    boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, boost::no_property,
                                       boost::no_property, Vertex, std::size_t>;

constexpr Vertex kNoVertex = std::numeric_limits<Vertex>::max();

PackedGraph pack(const Digraph& graph) {
  return {boost::edges_are_unsorted_multi_pass, graph.edges.begin(), graph.edges.end(),
          static_cast<Vertex>(graph.vertices)};
}

std::vector<Vertex> parts_of(const PackedGraph& graph) {
  std::vector<Vertex> parts(num_vertices(graph));
  std::vector<Vertex> lowest(
      boost::strong_components(
          graph, boost::make_iterator_property_map(parts.begin(), get(boost::vertex_index, graph))),
      kNoVertex);
  for (Vertex vertex = 0; vertex < parts.size(); ++vertex) {
    Vertex& name = lowest[parts[vertex]];
    parts[vertex] = name = std::min(name, vertex);
  }
  return parts;
}

}  // namespace

std::vector<Vertex> strong_parts(const Digraph& graph) { return parts_of(pack(graph)); }

std::vector<Vertex> find_cycle(const Digraph& graph) {
  const PackedGraph packed = pack(graph);
  const std::vector<Vertex> parts = parts_of(packed);
  Vertex start = kNoVertex;
  for (const auto& [from, to] : graph.edges) {
    start = parts[from] == parts[to] ? std::min(start, from) : start;
  }
  if (start == kNoVertex) {
    return {};
  }
  std::vector<Vertex> before(graph.vertices);
  std::vector<Vertex> distances(graph.vertices);
  std::vector<boost::default_color_type> colours(graph.vertices);
  boost::queue<Vertex> queue;
  boost::breadth_first_visit(packed, start, queue,
                             boost::make_bfs_visitor(std::pair(
                                 boost::record_predecessors(before.data(), boost::on_tree_edge()),
                                 boost::record_distances(distances.data(), boost::on_tree_edge()))),
                             colours.data());
  std::pair nearest(kNoVertex, start);
  for (const auto& [from, to] : graph.edges) {
    if (to == start && parts[from] == parts[start]) {
      nearest = std::min(nearest, {distances[from], from});
    }
  }
  std::vector<Vertex> cycle{nearest.second};
  while (cycle.back() != start) {
    cycle.push_back(before[cycle.back()]);
  }
  std::reverse(cycle.begin(), cycle.end());
  return cycle;
}

}  // namespace nocvp
