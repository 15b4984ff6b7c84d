#pragma once

#include "platform/chip/chip.h"

namespace nocvp {

// After a run that ended well: stops the traffic, lets the network fall idle unwatched, and checks
// that every buffer is empty, every VC free and every credit back. Throws a ModelError if not.
// Returns false if the network would not fall idle, so that there was nothing to check.
bool audit_credits(Chip& chip);

// Of a network in which nothing moves. Throws a ModelError unless all flits, VCs and credits are
// back.
void require_rest(const Chip& chip);

}  // namespace nocvp
