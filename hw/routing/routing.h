#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "hw/component/registry.h"
#include "hw/noc/packet.h"
#include "hw/noc/topology.h"
#include "hw/util/bits.h"

namespace nocvp {

// A bit for each VC of a port.
using VcMask = std::uint16_t;

// How full the buffers behind a router's outputs are, as its credits tell.
class Congestion {
 public:
  virtual ~Congestion() = default;
  // Returns the slots of all VCs behind this output that the router has filled.
  [[nodiscard]] virtual unsigned used_credits(PortId output) const = 0;
  [[nodiscard]] virtual unsigned credits_per_port() const = 0;
};

// The source of all that makes two equal queries get different routes. A router draws at random and
// reads its credits, and `nocvp check` tries every outcome.
class RouteDecisions {
 public:
  virtual ~RouteDecisions() = default;
  virtual unsigned draw(unsigned count) = 0;
  // Returns null where the congestion may be anything.
  virtual const Congestion* congestion() = 0;
};

// A head flit that waits for its route. A field that the algorithm's traits do not ask for is 0.
struct RouteQuery {
  NodeId router;
  NodeId destination;
  PortId input{};
  VcId input_vc{};
  NodeId source{};
  ClassId message_class{};
  RoutingState state = 0;  // Route::state of the router before, and 0 at the first
  RouteDecisions* decisions = nullptr;

  // Returns a random number below `count`. The algorithm needs the trait `draws`.
  [[nodiscard]] unsigned draw(unsigned count) const {
    return count < 2 ? 0 : decider().draw(count);
  }
  // Returns what `test` says of the router's Congestion. The algorithm needs the trait
  // `reads_congestion`. `nocvp check` follows both answers, and does not call `test`.
  template <class Test>
  [[nodiscard]] bool congestion_says(Test test) const {
    const Congestion* const congestion = decider().congestion();
    return congestion != nullptr ? test(*congestion) : decider().draw(2) == 1;
  }

 private:
  [[nodiscard]] RouteDecisions& decider() const {
    if (decisions == nullptr) {
      throw std::logic_error(
          "a routing algorithm draws or reads congestion; say so in its RoutingTraits");
    }
    return *decisions;
  }
};

// Where a packet may go next. At its last router, that is the port of its destination.
struct Route {
  static constexpr VcMask kAnyVc = 0xffff;

  // A default route has no output: the packet cannot go on.
  Route() = default;
  Route(PortId output, VcMask allowed_vcs = kAnyVc)
      : outputs(bit(raw(output) % kMaxRouterPorts)),
        vcs(allowed_vcs),
        skipped_ports(raw(output) - raw(output) % kMaxRouterPorts) {}

  // Offers several of the first 16 outputs, of which the router selects one.
  static Route any_of(PortMask choices, VcMask allowed_vcs = kAnyVc) {
    Route route;
    route.outputs = choices;
    route.vcs = allowed_vcs;
    return route;
  }

  [[nodiscard]] PortId first_output() const {
    return static_cast<PortId>(skipped_ports + lowest_bit(outputs));
  }
  // Calls `visit` with each output but the escape's.
  template <class Visit>
  void visit_outputs(Visit&& visit) const {
    for (const unsigned output : members<unsigned>(outputs)) {
      visit(static_cast<PortId>(skipped_ports + output));
    }
  }
  // Returns this route, along which the packet takes `next` to the next router.
  [[nodiscard]] Route with_state(RoutingState next) const {
    Route route = *this;
    route.state = next;
    return route;
  }
  [[nodiscard]] bool has_escape() const { return escape_vcs != 0; }
  // Returns the outputs, and throws if there is none, since a router cannot go on without one.
  [[nodiscard]] PortMask required_outputs() const {
    if (outputs == 0) {
      throw std::logic_error("the routing algorithm has no route for a packet; see `nocvp check`");
    }
    return outputs;
  }
  [[nodiscard]] bool operator==(const Route& other) const {
    return outputs == other.outputs && vcs == other.vcs && escape_output == other.escape_output &&
           escape_vcs == other.escape_vcs && skipped_ports == other.skipped_ports &&
           state == other.state;
  }

  PortMask outputs = 0;
  VcMask vcs = kAnyVc;
  // A packet takes the escape channel while none of the VCs above is free. With an escape, those
  // VCs count as free only when they are empty.
  PortId escape_output{};
  VcMask escape_vcs = 0;
  std::uint16_t skipped_ports = 0;  // the port for which bit 0 of `outputs` stands
  RoutingState state = 0;
};

struct RoutingTraits {
  // Whether route() reads the input port and its VC. `check` is much faster if it does not.
  bool reads_input = true;
  bool reads_source = false;
  bool has_escape = false;
  // Whether it is proven to reach every node and never deadlock, so that a run need not check it.
  bool is_proven = false;
  bool has_state = false;  // whether it sets Route::state and reads RouteQuery::state
  bool draws = false;
  bool reads_congestion = false;
  bool reads_class = false;
  // Whether its escape channels are only a second choice, with no need for empty VCs. Such an
  // algorithm leaves `has_escape` false, and all its channels count in the search for a deadlock.
  bool has_fallback = false;

  // Returns whether the same query can get different routes, or depends on earlier ones.
  [[nodiscard]] constexpr bool varies() const { return has_state || draws || reads_congestion; }
  // Adds all that another algorithm reads and does.
  constexpr void include(const RoutingTraits& other) {
    reads_input |= other.reads_input;
    reads_source |= other.reads_source;
    has_escape |= other.has_escape;
    has_state |= other.has_state;
    draws |= other.draws;
    reads_congestion |= other.reads_congestion;
    reads_class |= other.reads_class;
    has_fallback |= other.has_fallback;
  }
};

// Returns the traits of an algorithm that looks only at the router and the destination.
constexpr RoutingTraits by_destination(bool is_proven = false) {
  return {false, false, false, is_proven};
}

// A routing algorithm. All routers share it, and the same query always gets the same answer, apart
// from what RouteQuery::draw() and RouteQuery::congestion_says() return.
class Routing {
 public:
  virtual ~Routing() = default;

  [[nodiscard]] virtual Route route(const RouteQuery& query) const = 0;
  // Returns whether route() changes nothing, not even a cache. Otherwise `run.threads` puts a lock
  // on it.
  [[nodiscard]] virtual bool is_thread_safe() const { return false; }
  // A fault-tolerant algorithm returns the algorithm that routes round the stopped links, which are
  // listed in both directions. That must join all nodes that are still connected, and read no more
  // of a query than this one does. With null, the network changes to up*/down*.
  [[nodiscard]] virtual std::unique_ptr<Routing> avoiding(
      const std::vector<Connection>& /*stopped*/) const {
    return nullptr;
  }
  [[nodiscard]] const RoutingTraits& traits() const { return traits_; }

 protected:
  explicit Routing(const RoutingTraits& traits = {}) : traits_(traits) {}

 private:
  RoutingTraits traits_;
};

// A packet that travels towards `from` goes on towards `to`.
struct Turn {
  PortId from{};
  PortId to{};
};

// The topology must outlive the algorithm.
struct RoutingSetup {
  const Topology& topology;
  unsigned vcs = 1;
  unsigned router_cycles = 1;  // the time that a hop takes in the router, without its link
  std::vector<Turn> forbidden_turns{};
  std::string file{};  // the file of an algorithm that the platform reads from one
  const ComponentParameters* components = &kDefaultParameters;

  // Gives the values of the keys that a component has declared in a struct of its own.
  template <class Parameters>
  [[nodiscard]] const Parameters& own() const {
    return components->get<Parameters>();
  }
};

// A constructor throws a Misfit if the algorithm does not suit the network.
using RoutingRegistry = Registry<Routing, const RoutingSetup&>;

}  // namespace nocvp
