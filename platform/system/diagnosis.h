#pragma once

#include <string>
#include <vector>

#include "platform/system/chip.h"

namespace nocvp {

// Why a run failed, in lines for its user.
std::vector<std::string> explain_firmware_failure(const Chip& chip);
std::vector<std::string> explain_deadlock(const Chip& chip, std::uint64_t dropped_messages);
std::vector<std::string> explain_cycle_limit(Chip& chip, Cycle limit);

// For the messages that PEs never read.
std::vector<std::string> unread_message_warnings(const Chip& chip);

}  // namespace nocvp
