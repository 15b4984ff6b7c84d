#pragma once

#include <string>
#include <vector>

#include "platform/chip/chip.h"

namespace nocvp {

// Looks for VCs that can never move again, whatever the rest of the network does, and for a link
// that tries for ever. Returns lines that describe one cycle of such VCs or that link, or nothing.
//
// A VC counts only if all that it waits for is itself stuck: a full buffer, or every holder of a VC
// that it could take. Congestion always has a way out, so it is never mistaken for this.
std::vector<std::string> find_network_deadlock(const Chip& chip);

// Tells whether, after the cycles before `end`, all PEs sleep and no message will wake one. An idle
// clock cannot show this: synthetic traffic keeps the clock busy, and so does a reliable interface
// whose message is never read. A message under way will arrive, however slowly, unless an unread
// one blocks it. Even then it may only be slow, so the verdict waits for a while.
bool firmware_is_stuck(const Chip& chip, Cycle end);

}  // namespace nocvp
