#pragma once

#include <optional>
#include <utility>

#include "platform/chip/chip.h"

namespace nocvp {

// A queue with a bound shows overload by what it drops.
struct QueueOverflows {
  void count(const RunPlan& plan, const Packet& packet);

  std::uint64_t packets = 0;
  std::optional<NodeId> node;  // once they are too many
  // The creation and source of the youngest, which does not depend on the order of steps.
  std::pair<Cycle, NodeId> youngest{};
};

// Judges by the queues of synthetic traffic, after the cycles before `end`, whether the network
// cannot carry its load. Returns a node at which packets pile up.
std::optional<NodeId> find_overloaded_node(const Chip& chip, Cycle end,
                                           const QueueOverflows& overflows);

}  // namespace nocvp
