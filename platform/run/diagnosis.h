#pragma once

#include <optional>
#include <string>
#include <vector>

#include "platform/chip/chip.h"

namespace nocvp {

// The explain_ functions say why a run failed, in lines of text for the user.
std::vector<std::string> explain_firmware_failure(const Chip& chip);
std::vector<std::string> explain_deadlock(const Chip& chip, std::uint64_t damaged_messages);
std::vector<std::string> explain_cycle_limit(Chip& chip, Cycle limit);
// If `overloaded` is unset, the cause is that run.drain_cycles has run out.
std::vector<std::string> explain_saturation(const Chip& chip, std::optional<NodeId> overloaded,
                                            std::uint64_t late_packets, std::uint32_t classes = 0);

// Returns warnings about the messages that PEs never read.
std::vector<std::string> unread_message_warnings(const Chip& chip);

std::vector<std::string> late_receiver_warnings(const Chip& chip, Cycle end);

}  // namespace nocvp
