#pragma once

#include <cstdint>
#include <utility>
#include <vector>

namespace nocvp {

// A directed graph whose vertices count from 0.
struct Digraph {
  using Vertex = std::uint32_t;

  std::size_t vertices = 0;
  std::vector<std::pair<Vertex, Vertex>> edges;
};

// Returns each vertex's strongly connected component, named by its lowest vertex.
std::vector<Digraph::Vertex> strong_parts(const Digraph& graph);

// Returns the shortest cycle through the lowest vertex that lies on any, or an empty vector.
std::vector<Digraph::Vertex> find_cycle(const Digraph& graph);

}  // namespace nocvp
