#pragma once

#include "platform/tools/verify/state_graph.h"

namespace nocvp {

struct Latencies {
  std::optional<std::uint32_t> least;  // unset if no packet was ever under way
  std::uint32_t most = 0;
  std::vector<StateId> worst;  // a path that ends with the slowest packet's arrival
  // Nonzero if a packet can wait for ever. Then `worst` ends with a loop of that many steps.
  std::size_t loop_steps = 0;
  unsigned mark = 0;
  StateId worst_start = 0;
};

// Finds the least and the greatest latency over all paths. A mark must stand for one packet for as
// long as it is set. If `bound` is broken, `most` and `worst` describe the earliest packet that
// breaks it. On an incomplete graph, `most` is only a lower bound.
Latencies find_latencies(const StateGraph& graph, std::optional<std::uint64_t> bound);

struct Utilisation {
  double least = 0;
  double most = 0;
  std::vector<StateId> busiest;
};

// Finds, for each mark, the least and the greatest share of a whole run's cycles in which it is
// set. The graph must be complete. Returns nothing if it has a cycle.
std::optional<std::vector<Utilisation>> find_utilisations(const StateGraph& graph, unsigned marks);

}  // namespace nocvp
