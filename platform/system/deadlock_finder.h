#pragma once

#include <string>
#include <vector>

#include "platform/system/chip.h"

namespace nocvp {

// Looks for VCs that can never move again, whatever the rest of the network does, and for a link
// that tries for ever. Returns lines that describe one cycle of such VCs or that link, or nothing.
//
// A VC counts only if all that it waits for is itself stuck: a full buffer, or every holder of a VC
// that it could take. Congestion always has a way out, so it is never mistaken for this.
std::vector<std::string> find_network_deadlock(const Chip& chip);

}  // namespace nocvp
