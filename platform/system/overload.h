#pragma once

#include <optional>

#include "platform/system/chip.h"

namespace nocvp {

// Judges by the queues of synthetic traffic, after the cycles before `end`, whether the network
// cannot carry its load. Returns a node at which packets pile up.
std::optional<NodeId> find_overloaded_node(const Chip& chip, Cycle end);

}  // namespace nocvp
