#pragma once

#include <optional>
#include <string>

#include "platform/plan/run_plan.h"

namespace nocvp {

// The link that synthetic traffic loads most, by the pattern and the routing.
struct ChannelBound {
  [[nodiscard]] bool is_exceeded() const { return load > 1 + 1e-9; }

  std::size_t link = 0;   // the link's number in Topology::all_links()
  std::string link_text;  // such as "the link from router 3 to 4"
  double load = 0;        // what the link is asked to carry, as a share of what it can
  // The traffic.rate that fills the link. It is unset if some nodes have rates of their own.
  std::optional<double> rate;
  unsigned flit_cycles = 1;  // as in Connection
};

// The limit that the busiest link sets to a plan's synthetic traffic, in the network without
// faults. There is none if the pattern does not tell its shares, if the routing is adaptive, or if
// the traffic flows between more than `most_pairs` pairs of nodes. There is none with classes or
// planes either, or where nodes wait for their packets to arrive.
std::optional<ChannelBound> find_channel_bound(const RunPlan& plan,
                                               std::uint64_t most_pairs = 1U << 20);

// Says that the link is asked for more than it can carry, and what would fit.
std::string overload_text(const ChannelBound& bound);

// Warns where `auto` has chosen up_down, and shortest_path is safe too and carries more.
void advise_on_routing(RunPlan& plan);

}  // namespace nocvp
