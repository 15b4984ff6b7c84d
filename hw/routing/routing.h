#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "hw/component/registry.h"
#include "hw/noc/topology.h"
#include "hw/util/bits.h"

namespace nocvp {

// A bit for each VC of a port.
using VcMask = std::uint16_t;

// A head flit that waits for its route. A field that the algorithm's traits do not ask for is 0.
struct RouteQuery {
  NodeId router;
  NodeId destination;
  PortId input{};
  VcId input_vc{};
  NodeId source{};
};

// Where a packet may go next. At its last router, that is the port of its destination.
struct Route {
  static constexpr VcMask kAnyVc = 0xffff;

  // A default route has no output: the packet cannot go on.
  Route() = default;
  Route(PortId output, VcMask allowed_vcs = kAnyVc) : outputs(mask_of(output)), vcs(allowed_vcs) {}

  // Offers several outputs, of which the router selects one.
  static Route any_of(PortMask choices, VcMask allowed_vcs = kAnyVc) {
    Route route;
    route.outputs = choices;
    route.vcs = allowed_vcs;
    return route;
  }

  [[nodiscard]] PortId first_output() const { return static_cast<PortId>(lowest_bit(outputs)); }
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
           escape_vcs == other.escape_vcs;
  }

  PortMask outputs = 0;
  VcMask vcs = kAnyVc;
  // A packet takes the escape channel while none of the VCs above is free. With an escape, those
  // VCs count as free only when they are empty.
  PortId escape_output{};
  VcMask escape_vcs = 0;
};

struct RoutingTraits {
  // Whether route() reads the input port and its VC. `check` is much faster if it does not.
  bool reads_input = true;
  bool reads_source = false;
  bool has_escape = false;
  // Whether it is proven to reach every node and never deadlock, so that a run need not check it.
  bool is_proven = false;
};

// Returns the traits of an algorithm that looks only at the router and the destination.
constexpr RoutingTraits by_destination(bool is_proven = false) {
  return {false, false, false, is_proven};
}

// A routing algorithm. All routers share it, and the same query always gets the same answer.
class Routing {
 public:
  virtual ~Routing() = default;

  [[nodiscard]] virtual Route route(const RouteQuery& query) const = 0;
  // Returns whether route() changes nothing, not even a cache. Otherwise `run.threads` puts a lock
  // on it.
  [[nodiscard]] virtual bool is_thread_safe() const { return false; }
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
