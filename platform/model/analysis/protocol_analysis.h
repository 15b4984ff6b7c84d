#pragma once

#include <string>
#include <vector>

#include "hw/noc/message_class.h"

namespace nocvp {

// Looks for a protocol deadlock: a request that waits at its destination for room for its reply,
// while replies wait for something that such requests hold. Returns a line for each step of one
// such cycle of classes, or nothing.
std::vector<std::string> find_protocol_cycle(const std::vector<MessageClass>& classes);

}  // namespace nocvp
