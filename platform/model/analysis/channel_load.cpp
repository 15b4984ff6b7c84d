#include "platform/model/analysis/channel_load.h"

#include <algorithm>

#include <map>

namespace nocvp {

ChannelLoads::ChannelLoads(const RoutedNetwork& network, bool selects_at_random,
                           std::uint64_t most_varying_routes)
    : network_(network),
      selects_at_random_(selects_at_random),
      routes_left_(most_varying_routes),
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
  for (const NodeFlow* flow = first; flow != end; ++flow) {
    loads_[topology.injection_link(flow->source)] += flow->flits_per_cycle;
    loads_[topology.ejection_link(flow->destination)] += flow->flits_per_cycle;
  }
  if (network_.routing.traits().varies()) {
    return spread_hop_by_hop(first, end);
  }
  ++round_;
  reached_.clear();
  for (const NodeFlow* flow = first; flow != end; ++flow) {
    const auto [router, port] = topology.attachments[raw(flow->source)];
    const std::uint32_t injection = topology.injection_link(flow->source);
    reach(injection, router, port, Route::kAnyVc).flits_per_cycle += flow->flits_per_cycle;
  }
  const auto visit_links = [&](const Position& position, const auto& visit) {
    position.route.visit_outputs([&](PortId output) {
      if (topology.outputs_to_routers(position.router).has(output)) {
        visit(output);
      }
    });
  };
  // NOLINTNEXTLINE(modernize-loop-convert): the list grows
  for (std::size_t index = 0; index < reached_.size(); ++index) {
    Position& position = *reached_[index];
    if (!find_route(position, *first)) {
      return false;
    }
    visit_links(position, [&](PortId output) { ++reach_by(position, output).ways_in; });
  }
  std::size_t positions_left = reached_.size();
  reached_.erase(std::remove_if(reached_.begin(), reached_.end(),
                                [](const Position* position) { return position->ways_in != 0; }),
                 reached_.end());
  for (; !reached_.empty(); --positions_left) {
    const Position& position = *reached_.back();
    reached_.pop_back();
    const double share = position.flits_per_cycle / count_bits(position.route.outputs);
    visit_links(position, [&](PortId output) {
      loads_[topology.index_of(topology.link_from(position.router, output))] += share;
      Position& next = reach_by(position, output);
      next.flits_per_cycle += share;
      if (--next.ways_in == 0) {
        reached_.push_back(&next);
      }
    });
  }
  return is_oblivious_ && positions_left == 0;
}

// All flits move on by a hop in each round, and those at one router with one state go on together.
bool ChannelLoads::spread_hop_by_hop(const NodeFlow* first, const NodeFlow* end) {
  const Topology& topology = network_.topology;
  const RoutingTraits& traits = network_.routing.traits();
  std::map<std::pair<NodeId, RoutingState>, double> arriving;
  for (const NodeFlow* flow = first; flow != end; ++flow) {
    arriving[{topology.attachments[raw(flow->source)].router, 0}] += flow->flits_per_cycle;
  }
  is_oblivious_ = is_oblivious_ && !traits.reads_input && !traits.reads_congestion;
  EveryRoute every_route;
  while (!arriving.empty() && is_oblivious_) {
    for (const auto& entry : std::exchange(arriving, {})) {
      RouteQuery query{entry.first.first, first->destination};
      query.source = traits.reads_source ? first->source : NodeId{0};
      query.state = entry.first.second;
      every_route.visit(network_.routing, query, [&](const Route& route, double chance) {
        const unsigned ways = count_bits(route.outputs);
        is_oblivious_ = is_oblivious_ && routes_left_-- != 0 && !route.has_escape() &&
                        (ways == 1 || (ways > 1 && selects_at_random_));
        route.visit_outputs([&](PortId output) {
          if (topology.outputs_to_routers(query.router).has(output)) {
            const Connection& link = topology.link_from(query.router, output);
            loads_[topology.index_of(link)] += entry.second * chance / ways;
            arriving[{link.to, route.state}] += entry.second * chance / ways;
          }
        });
      });
    }
  }
  return is_oblivious_;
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
    if ((next_vcs != 0 && std::pair(route.outputs, route.skipped_ports) !=
                              std::pair(position.route.outputs, position.route.skipped_ports)) ||
        route.has_escape() || (has_choice && !selects_at_random_) ||
        fault_of(network_, position.router, flow.destination, route) != RouteFault::Kind::kNone) {
      return false;
    }
    next_vcs |= route.vcs;
    position.route = route;
    position.route.vcs = next_vcs;
  }
  return true;
}

}  // namespace nocvp
