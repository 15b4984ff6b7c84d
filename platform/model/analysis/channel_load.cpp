#include "platform/model/analysis/channel_load.h"

#include <algorithm>

namespace nocvp {

ChannelLoads::ChannelLoads(const RoutedNetwork& network, bool selects_at_random)
    : network_(network),
      selects_at_random_(selects_at_random),
      loads_(network.topology.all_links()),
      positions_(network.routing.traits().reads_input ? loads_.size() * network.vcs
                                                      : network.topology.routers) {}

// Flows that meet go on alike, unless the routing reads their source.
bool ChannelLoads::add(const std::vector<NodeFlow>& flows) {
  if (!network_.routing.traits().reads_source) {
    return flows.empty() || spread(flows.data(), flows.data() + flows.size());
  }
  return std::all_of(flows.begin(), flows.end(),
                     [&](const NodeFlow& flow) { return spread(&flow, &flow + 1); });
}

// The routes to one destination form a graph with no cycle. The first pass finds it, and the second
// passes each position's flits on once all of them have come.
bool ChannelLoads::spread(const NodeFlow* first, const NodeFlow* end) {
  const Topology& topology = network_.topology;
  ++round_;
  reached_.clear();
  for (const NodeFlow* flow = first; flow != end; ++flow) {
    const auto [router, port] = topology.attachments[raw(flow->source)];
    const std::uint32_t injection = topology.injection_link(flow->source);
    reach(injection, router, port, Route::kAnyVc).flits_per_cycle += flow->flits_per_cycle;
    loads_[injection] += flow->flits_per_cycle;
    loads_[topology.ejection_link(flow->destination)] += flow->flits_per_cycle;
  }
  const auto links_of = [&](const Position& position) {
    return members<PortId>(position.route.outputs & topology.link_outputs(position.router));
  };
  // NOLINTNEXTLINE(modernize-loop-convert): the list grows
  for (std::size_t index = 0; index < reached_.size(); ++index) {
    Position& position = *reached_[index];
    if (!find_route(position, *first)) {
      return false;
    }
    for (const PortId output : links_of(position)) {
      ++reach_by(position, output).ways_in;
    }
  }
  std::size_t positions_left = reached_.size();
  reached_.erase(std::remove_if(reached_.begin(), reached_.end(),
                                [](const Position* position) { return position->ways_in != 0; }),
                 reached_.end());
  for (; !reached_.empty(); --positions_left) {
    const Position& position = *reached_.back();
    reached_.pop_back();
    const double share = position.flits_per_cycle / count_bits(position.route.outputs);
    for (const PortId output : links_of(position)) {
      loads_[topology.index_of(topology.link_from(position.router, output))] += share;
      Position& next = reach_by(position, output);
      next.flits_per_cycle += share;
      if (--next.ways_in == 0) {
        reached_.push_back(&next);
      }
    }
  }
  return is_oblivious_ && positions_left == 0;
}

ChannelLoads::Position& ChannelLoads::reach(std::size_t link, NodeId router, PortId input,
                                            VcMask vcs) {
  const bool reads_input = network_.routing.traits().reads_input;
  const auto possible_vcs = static_cast<VcMask>(reads_input ? vcs & low_bits(network_.vcs) : 1);
  Position& position =
      positions_[reads_input ? link * network_.vcs + lowest_bit(possible_vcs) : raw(router)];
  if (position.round != round_) {
    position = {round_, router, reads_input ? input : PortId{0}, possible_vcs, {}, 0, 0};
    reached_.push_back(&position);
  }
  // A position stands for one set of VCs, and two sets that begin alike are not told apart.
  is_oblivious_ = is_oblivious_ && position.vcs == possible_vcs;
  return position;
}

ChannelLoads::Position& ChannelLoads::reach_by(const Position& from, PortId output) {
  const Connection& link = network_.topology.link_from(from.router, output);
  return reach(network_.topology.index_of(link), link.to, link.input, from.route.vcs);
}

// The traffic decides which VC a packet gets, so all the possible ones must lead the same way.
bool ChannelLoads::find_route(Position& position, const NodeFlow& flow) const {
  const NodeId source = network_.routing.traits().reads_source ? flow.source : NodeId{0};
  VcMask next_vcs = 0;
  for (const VcId vc : members<VcId>(position.vcs)) {
    const Route route =
        network_.routing.route({position.router, flow.destination, position.input, vc, source});
    const bool has_choice = count_bits(route.outputs) > 1;
    if ((next_vcs != 0 && route.outputs != position.route.outputs) || route.has_escape() ||
        (has_choice && !selects_at_random_) ||
        fault_of(network_, position.router, flow.destination, route) != RouteFault::Kind::kNone) {
      return false;
    }
    next_vcs |= route.vcs;
    position.route = Route::any_of(route.outputs, next_vcs);
  }
  return true;
}

}  // namespace nocvp
