#pragma once

#include <optional>
#include <utility>

#include "platform/chip/chip.h"

namespace nocvp {

// Counts the packets that full source queues drop. A bounded queue shows overload this way, since
// it cannot grow.
struct QueueOverflows {
  void count(const RunPlan& plan, const Packet& packet);

  std::uint64_t packets = 0;
  std::uint32_t classes = 0;   // a bit for each class of those packets
  std::optional<NodeId> node;  // the overloaded node, set once too many packets were dropped
  // The creation cycle and source of the youngest dropped packet. This choice does not depend on
  // the order in which modules step.
  std::pair<Cycle, NodeId> youngest{};
};

struct Overload {
  NodeId node{};              // a node at which packets pile up
  std::uint32_t classes = 0;  // a bit for each class whose packets do
};

// Judges by the queues of synthetic traffic, after the cycles before `end`, whether the network
// cannot carry its load.
std::optional<Overload> find_overload(const Chip& chip, Cycle end, const QueueOverflows& overflows);

}  // namespace nocvp
