#pragma once

#include <optional>
#include <string>
#include <vector>

#include "platform/chip/chip.h"

namespace nocvp {

// Why a run failed, in lines for its user.
std::vector<std::string> explain_firmware_failure(const Chip& chip);
std::vector<std::string> explain_deadlock(const Chip& chip, std::uint64_t damaged_messages);
std::vector<std::string> explain_cycle_limit(Chip& chip, Cycle limit);
// Without an overloaded node, it is the drain that has run out.
std::vector<std::string> explain_saturation(const Chip& chip, std::optional<NodeId> overloaded,
                                            std::uint64_t late_packets);

// For the messages that PEs never read.
std::vector<std::string> unread_message_warnings(const Chip& chip);

std::vector<std::string> late_receiver_warnings(const Chip& chip, Cycle end);

}  // namespace nocvp
