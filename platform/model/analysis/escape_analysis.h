#pragma once

#include "platform/model/analysis/routing_analysis.h"

namespace nocvp {

// Checks Duato's condition for wormhole routing: the escape channels must not wait for each other
// in a cycle, directly or by way of adaptive channels. A channel is an escape channel if some route
// has it as its escape, or uses it and has no escape.
RoutingVerdict analyse_escape_routing(const RoutedNetwork& network);

}  // namespace nocvp
