#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <vector>

#include "hw/routing/routing.h"

namespace nocvp {

// One VC of one connection, numbered connection * vcs + VC.
using Channel = std::uint32_t;
inline constexpr Channel kNoChannel = std::numeric_limits<Channel>::max();

// A routing algorithm in its network. The references must outlive it.
struct RoutedNetwork {
  const Topology& topology;
  const Routing& routing;
  unsigned vcs = 1;
  bool deflects = false;  // a flit may turn up at any router, and never waits

  [[nodiscard]] std::size_t channels() const { return topology.connections.size() * vcs; }
  [[nodiscard]] const Connection& connection_of(Channel channel) const {
    return topology.connections[channel / vcs];
  }

  // Visits the channels towards other routers among these outputs and VCs.
  template <class Visit>
  void visit_channels(NodeId router, PortMask outputs, VcMask allowed_vcs, Visit&& visit) const {
    for (const PortId output : members<PortId>(outputs & topology.link_outputs(router))) {
      const Channel first = topology.index_of(topology.link_from(router, output)) * vcs;
      for (const Channel vc : members<Channel>(allowed_vcs & low_bits(vcs))) {
        visit(first + vc);
      }
    }
  }
  template <class Visit>
  void visit_channels(NodeId router, const Route& route, Visit&& visit) const {
    visit_channels(router, route.outputs, route.vcs, visit);
    visit_channels(router, mask_of(route.escape_output), route.escape_vcs, visit);
  }
};

// Why a packet may never arrive.
struct RouteFault {
  enum class Kind : std::uint8_t { kNone, kNoRoute, kNoSuchOutput, kWrongNode, kNoVc, kLoop };

  Kind kind = Kind::kNone;
  std::optional<NodeId> source;  // unset for a flit that was deflected to this place
  NodeId destination{};
  std::vector<NodeId> routers;  // the router at fault, or all routers of a loop

  explicit operator bool() const { return kind != Kind::kNone; }
  [[nodiscard]] bool ends_walk() const { return kind != Kind::kNone && kind != Kind::kNoRoute; }
};

RouteFault::Kind fault_of(const RoutedNetwork& network, NodeId router, NodeId destination,
                          const Route& route);

// Follows every choice of every packet, as the routers would. Packets to one destination that meet
// in a channel go on alike, unless the algorithm reads their source; so they are followed once.
class RouteWalker {
 public:
  // A head that has come through `channel`, or from its node, and its route from there.
  struct Step {
    Channel channel = kNoChannel;
    NodeId router{};
    Route route;
  };

  class Visitor {
   public:
    virtual ~Visitor() = default;
    // Called for each step of a packet's routes, after all steps that can follow that one.
    virtual void visit(const Step& step) = 0;
  };

  explicit RouteWalker(const RoutedNetwork& network)
      : network_(network), marks_(network.channels()) {}

  // Walks all routes. Returns the fault that ended the walk, or else the first missing route.
  RouteFault walk(Visitor& visitor);

 private:
  struct Frame {
    Step step;
    bool is_open = false;  // true once the route is known and the next steps are stacked above
  };

  void walk_to(NodeId destination, Visitor& visitor);
  void follow(Visitor& visitor);
  void open(Frame& frame, PortId input, VcId vc);
  void report(RouteFault::Kind kind, std::vector<NodeId> routers);
  [[nodiscard]] std::vector<NodeId> loop_back_to(Channel channel) const;

  const RoutedNetwork& network_;
  // The search's mark for each channel: `round_` while the channel is open, `round_` + 1 once it is
  // done, and less before it is reached.
  std::vector<std::uint64_t> marks_;
  std::uint64_t round_ = 0;
  std::vector<Frame> stack_;
  std::optional<NodeId> source_;
  NodeId destination_{};
  RouteFault fault_;
};

}  // namespace nocvp
