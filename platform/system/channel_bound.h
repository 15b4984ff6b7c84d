#pragma once

#include <optional>
#include <string>

#include "platform/system/run_plan.h"
#include "platform/trace/metrics.h"

namespace nocvp {

// The limit that the busiest link sets to a plan's synthetic traffic, in the network without
// faults. There is none if the pattern does not tell its shares, if the routing is adaptive, or if
// the traffic flows between more than `most_pairs` pairs of nodes.
std::optional<ChannelBound> find_channel_bound(const RunPlan& plan,
                                               std::uint64_t most_pairs = 1U << 20);

// Names the link, as in "the link from router 3 to 4".
std::string link_text(const ChannelBound& bound);
// Says that the link is asked for more than it can carry, and what would fit.
std::string overload_text(const ChannelBound& bound);

// Warns where `auto` has chosen up_down, and shortest_path is safe too and carries more.
void advise_on_routing(RunPlan& plan);

}  // namespace nocvp
