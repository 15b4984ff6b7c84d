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

// For each vertex, the lowest one that it can reach and be reached from.
std::vector<Digraph::Vertex> strong_parts(const Digraph& graph);

// The shortest cycle through the lowest vertex that lies on any, or nothing.
std::vector<Digraph::Vertex> find_cycle(const Digraph& graph);

}  // namespace nocvp
