#pragma once

#include <algorithm>
#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "hw/component/registry.h"
#include "hw/noc/message_class.h"
#include "hw/noc/topology.h"
#include "hw/router/router_parameters.h"

namespace nocvp {

class Router;
struct Fabric;
struct RouterSetup;

// The delays of a head flit with nothing in its way, between the times that a run records.
struct HeadTiming {
  unsigned injection_cycles = 2;  // the time from the interface into the first router
  unsigned router_cycles = 2;     // the time from entering a router to leaving it
  unsigned link_cycles = 3;       // the time on to the next router, over a one-cycle link

  [[nodiscard]] unsigned hop_cycles(unsigned latency_cycles) const {
    return router_cycles + link_cycles - 1 + latency_cycles;
  }
};

// What the capacity level has to know of a router, beyond its HeadTiming.
struct PacketPace {
  unsigned input_gap_cycles = 0;   // the idle time between two packets out of one buffer
  unsigned output_gap_cycles = 0;  // the idle time between two packets on one output VC
  unsigned body_cycles = 0;        // the time that a body flit stays in a router
  unsigned credit_cycles = 1;      // the time until a freed slot is reused, on a one-cycle link
  unsigned unit_cycles = 0;        // the time that a head occupies a shared control unit
  unsigned further_buffer_flits = 0;
};

// The delays of the links between a node and its router. A link of zero cycles hands a flit over in
// the cycle in which it is sent.
struct NodeLinkTiming {
  unsigned register_cycles = 1;  // the interface's delay of a flit or credit before the link
  unsigned injection_cycles = 1;
  unsigned ejection_cycles = 1;
};

// The keys under `network` whose values RouterParameters holds. Not every router reads them all.
inline constexpr std::array kRouterKeys{"vcs",
                                        "buffer_flits",
                                        "flow_control",
                                        "output_buffer_flits",
                                        "selection",
                                        "route_cycles",
                                        "vc_allocation_cycles",
                                        "switch_allocation_cycles",
                                        "switch_traversal_cycles",
                                        "credit_cycles",
                                        "priority"};

// What only some routers can do. A network that needs more than its router can do is refused.
struct RouterAbilities {
  // All this holds only if the router is chosen by this name. So a router that is made from
  // another's kind, with modules of its own, does not inherit it.
  std::string name;
  bool many_ports = false;    // more than kMaxRouterPorts
  bool narrow_links = false;  // Connection::flit_cycles
  bool own_delays = false;    // RouterParameters::delays_by_router
  bool congestion = false;    // RoutingTraits::reads_congestion
  bool fallback_vcs = false;  // RoutingTraits::has_fallback
  bool priorities = false;    // MessageClass::priority
  // These keys are in use, and only the router's own modules at flit level heed them.
  std::vector<std::string> special_keys{};
  std::string allocator_without_priorities{};  // empty if all its allocators heed them
};

// All that the rest of the platform has to know of a kind of router, in one network.
struct RouterKind {
  using Factory = std::function<std::unique_ptr<Router>(const char*, Fabric&, const RouterSetup&)>;

  template <class Module>
  static Factory factory() {
    return [](const char* name, Fabric& fabric, const RouterSetup& setup) {
      return std::make_unique<Module>(name, fabric, setup);
    };
  }

  // Returns the cycles from a lone packet's head to its tail, both included, where the slowest link
  // takes the head `link_cycles`. A buffer that is shorter than a credit's round trip makes gaps.
  [[nodiscard]] unsigned span_cycles(unsigned flits, unsigned link_cycles) const {
    if (flits <= format.buffer_flits || !pace) {
      return flits;
    }
    const unsigned slower_cycles = std::max(link_cycles, timing.link_cycles) - timing.link_cycles;
    const unsigned round_trip =
        timing.link_cycles + pace->body_cycles + pace->credit_cycles + 2 * slower_cycles;
    return flits + (flits - 1) / format.buffer_flits *
                       (std::max(round_trip, format.buffer_flits) - format.buffer_flits);
  }

  Factory make;
  FlitFormat format;  // the format, whose buffer_flits are a sender's credits
  NodeLinkTiming node_links;
  HeadTiming timing;
  std::optional<PacketPace> pace;  // the pace, or none if there is no capacity level
  std::vector<std::string> keys;   // those of kRouterKeys that the router reads
  std::string default_routing;     // the default routing, or empty for the topology's

  // Each of these says why the router cannot work with that feature, and gives the remedy. It is
  // empty if the router can.
  std::string no_retransmission;
  std::string no_escape_routing;
  std::string no_traffic_to_self;

  // The RTL of the hardware level can stand for the router only if it is chosen by this name. So a
  // router that is made from another's kind does not inherit that level.
  std::string name_with_rtl{};
  // This is the host memory of one VC's input buffer. With 0, the buffer is taken to hold whole
  // flits.
  std::size_t input_buffer_bytes = 0;
  RouterAbilities abilities{};
  SharingRules sharing{};
  std::vector<HeadTiming> timing_by_router{};  // empty if all routers have `timing`
  // This says why `nocvp verify` cannot explore the router with these keys, and gives the remedy.
  std::string no_verification{};
  // This says why `timing` does not give the time of a lone packet, and gives the remedy.
  std::string no_interface_level{};

  // Returns whether the router reads this key of kRouterKeys.
  [[nodiscard]] bool heeds(const std::string& key) const {
    return std::count(keys.begin(), keys.end(), key) != 0;
  }
};

// A registered function throws a Misfit if the router cannot have these parameters, or work in this
// topology.
using RouterRegistry = Registry<RouterKind, const RouterParameters&, const Topology&>;

}  // namespace nocvp
