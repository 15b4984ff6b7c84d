#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <unordered_map>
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
  // The classes that use the network, each with its VCs. If there is none, all packets are alike.
  std::vector<std::pair<ClassId, VcMask>> classes{};

  [[nodiscard]] std::size_t channels() const { return topology.connections.size() * vcs; }
  [[nodiscard]] const Connection& connection_of(Channel channel) const {
    return topology.connections[channel / vcs];
  }

  // Visits the channels towards other routers among these outputs and VCs.
  template <class Visit>
  void visit_channels(NodeId router, PortMask outputs, VcMask allowed_vcs, Visit&& visit) const {
    visit_channels(router, Route::any_of(outputs, allowed_vcs), visit);
  }
  template <class Visit>
  void visit_channels(NodeId router, const Route& route, Visit&& visit) const {
    route.visit_outputs([&](PortId output) { visit_output(router, output, route.vcs, visit); });
    visit_output(router, route.escape_output, route.escape_vcs, visit);
  }
  template <class Visit>
  void visit_output(NodeId router, PortId output, VcMask allowed_vcs, Visit&& visit) const {
    if (allowed_vcs != 0 && topology.outputs_to_routers(router).has(output)) {
      const Channel first = topology.index_of(topology.link_from(router, output)) * vcs;
      for (const Channel vc : members<Channel>(allowed_vcs & low_bits(vcs))) {
        visit(first + vc);
      }
    }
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

// Asks an algorithm for each route that it can give to one query, by trying all outcomes of its
// draws and of its tests of congestion.
class EveryRoute final : RouteDecisions {
 public:
  // Calls `visit` with each route, and with its chance if all outcomes are equally likely.
  template <class Visit>
  void visit(const Routing& routing, RouteQuery query, Visit visit) {
    query.decisions = routing.traits().varies() ? this : nullptr;
    script_.clear();
    do {
      next_ = 0;
      chance_ = 1;
      const Route route = routing.route(query);
      visit(route.with_state(routing.traits().has_state ? route.state : 0), chance_);
      while (!script_.empty() && ++script_.back().outcome == script_.back().outcomes) {
        script_.pop_back();
      }
    } while (!script_.empty());
  }

 private:
  struct Draw {
    unsigned outcome;
    unsigned outcomes;
  };

  unsigned draw(unsigned count) override {
    if (next_ == script_.size()) {
      script_.push_back({0, count});
    }
    chance_ /= count;
    return script_[next_++].outcome;
  }
  const Congestion* congestion() override { return nullptr; }

  std::vector<Draw> script_;
  std::size_t next_ = 0;
  double chance_ = 1;
};

// Follows every choice of every packet, as the routers would. Packets of one class and state to one
// destination that meet in a channel go on alike, unless the algorithm reads their source; so they
// are followed once.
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
    // That order holds only for an algorithm whose routes do not vary.
    virtual void visit(const Step& step) = 0;
  };

  explicit RouteWalker(const RoutedNetwork& network)
      : network_(network), marks_(network.channels()) {}

  // Walks all routes. Returns the fault that ended the walk, or else the first missing route.
  RouteFault walk(Visitor& visitor);

 private:
  struct Frame {
    Step step;
    RoutingState state = 0;
    bool is_open = false;  // true once the route is known and the next steps are stacked above
  };

  void walk_to(NodeId destination, VcMask first_vcs, Visitor& visitor);
  void follow(Visitor& visitor);
  // Finds the routes of the frame on top of the stack, and stacks the steps that can follow.
  void open(PortId input, VcId vc, Visitor& visitor);
  void stack_next_steps(NodeId router, const Route& route);
  std::uint64_t& mark_of(Channel channel, RoutingState state) {
    return state == 0 ? marks_[channel] : marks_by_state_[std::uint64_t{state} << 32 | channel];
  }
  void report(RouteFault::Kind kind, std::vector<NodeId> routers);
  [[nodiscard]] std::vector<NodeId> loop_back_to(Channel channel) const;

  const RoutedNetwork& network_;
  // The search's mark for each channel: `round_` while the channel is open, `round_` + 1 once it is
  // done, and less before it is reached.
  std::vector<std::uint64_t> marks_;
  std::unordered_map<std::uint64_t, std::uint64_t> marks_by_state_;  // for states other than 0
  std::uint64_t round_ = 0;
  EveryRoute every_route_;
  ClassId class_{};
  std::vector<Frame> stack_;
  std::optional<NodeId> source_;
  NodeId destination_{};
  RouteFault fault_;
};

}  // namespace nocvp
