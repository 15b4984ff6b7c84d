#pragma once

#include "platform/tools/verify/state_graph.h"

namespace nocvp {

struct Latencies {
  std::optional<std::uint32_t> least;  // nothing if no packet was ever under way
  std::uint32_t most = 0;
  std::vector<StateId> worst;  // a path that ends with such a packet's arrival
  // Set if a packet can wait for ever. Then `worst` ends with a loop of that many steps.
  std::size_t loop_steps = 0;
  unsigned mark = 0;
  StateId worst_start = 0;
};

// A mark must stand for one packet for as long as it is set. With a bound that is broken, `most`
// and `worst` are of the packet that starts soonest among those that break it. A part of a graph
// gives lower bounds of `most`.
Latencies find_latencies(const StateGraph& graph, std::optional<std::uint64_t> bound);

struct Utilisation {
  double least = 0;
  double most = 0;
  std::vector<StateId> busiest;
};

// The share of a whole run's cycles in which each mark is set. Nothing if the graph, which must be
// whole, has a cycle.
std::optional<std::vector<Utilisation>> find_utilisations(const StateGraph& graph, unsigned marks);

}  // namespace nocvp
