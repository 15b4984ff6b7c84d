#pragma once

#include <optional>
#include <vector>

#include "platform/model/analysis/route_walker.h"

namespace nocvp {

// Steady traffic from one node to another.
struct NodeFlow {
  NodeId source{};
  NodeId destination{};
  double flits_per_cycle = 0;
};

// Adds up the mean flits a cycle that flows put on each link. That is known only if the routing is
// oblivious, which means that no choice of a link depends on the other traffic.
class ChannelLoads {
 public:
  // With `selects_at_random`, the outputs of a route are equally likely. Without it, a route with
  // several outputs is adaptive. The network must outlive the loads. An algorithm that draws is
  // asked for at most `most_varying_routes` routes.
  ChannelLoads(const RoutedNetwork& network, bool selects_at_random,
               std::uint64_t most_varying_routes);

  // Adds the load of flows that all have the same destination. Returns false if one has no
  // oblivious route; the loads then mean nothing.
  [[nodiscard]] bool add(const std::vector<NodeFlow>& flows);

  // Returns the flits per cycle on each link, by its number in Topology::all_links().
  [[nodiscard]] const std::vector<double>& by_link() const { return loads_; }

 private:
  // A place at which a head is routed: a router, and the input and VCs if the routing reads those.
  struct Position {
    std::uint64_t round = 0;  // the round in which the fields below were set
    NodeId router{};
    PortId input{};
    VcMask vcs = 0;
    Route route;
    unsigned ways_in = 0;  // incoming links whose flits have not been added yet
    double flits_per_cycle = 0;
  };

  [[nodiscard]] bool spread(const NodeFlow* first, const NodeFlow* end);
  [[nodiscard]] bool spread_hop_by_hop(const NodeFlow* first, const NodeFlow* end);
  Position& reach(std::size_t link, NodeId router, PortId input, VcMask vcs);
  Position& reach_by(const Position& from, PortId output);
  [[nodiscard]] bool find_route(Position& position, const NodeFlow& flow) const;

  const RoutedNetwork& network_;
  bool selects_at_random_;
  bool is_oblivious_ = true;
  std::uint64_t routes_left_;
  std::vector<double> loads_;
  std::vector<Position> positions_;
  std::vector<Position*> reached_;  // the positions reached in this round
  std::uint64_t round_ = 0;
};

}  // namespace nocvp
