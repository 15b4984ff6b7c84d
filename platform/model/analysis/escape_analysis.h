#pragma once

#include "platform/model/analysis/routing_analysis.h"

namespace nocvp {

// Duato's condition for wormhole routing: the escape channels must not wait in a cycle, directly or
// by way of adaptive ones. A channel is an escape if any route has it as one, or has it and no
// escape.
RoutingVerdict analyse_escape_routing(const RoutedNetwork& network);

}  // namespace nocvp
