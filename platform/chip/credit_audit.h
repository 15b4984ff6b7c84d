#pragma once

#include "platform/chip/chip.h"

namespace nocvp {

// Checks that a successful run has lost no flit or credit. It stops the traffic, lets the network
// fall idle unobserved, and throws a ModelError unless every buffer is empty, every VC free and
// every credit back. Returns false if the network would not fall idle, so that nothing was checked.
bool audit_credits(Chip& chip);

// Throws a ModelError unless every buffer is empty, every VC free and every credit back. Call it
// only when nothing moves in the network.
void require_rest(const Chip& chip);

}  // namespace nocvp
