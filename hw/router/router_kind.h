#pragma once

#include <algorithm>
#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "hw/component/registry.h"
#include "hw/noc/topology.h"
#include "hw/router/router_parameters.h"

namespace nocvp {

class Router;
struct Fabric;
struct RouterSetup;

// The pace of a head flit with nothing in its way, in the times that a run records.
struct HeadTiming {
  unsigned injection_cycles = 2;  // from leaving the interface to being in the first router
  unsigned router_cycles = 2;     // from being in a router to leaving it
  unsigned link_cycles = 3;       // from there to the next router, over a link of one cycle

  [[nodiscard]] unsigned hop_cycles(unsigned latency_cycles) const {
    return router_cycles + link_cycles - 1 + latency_cycles;
  }
};

// What the capacity level has to know of a router, beyond its HeadTiming.
struct PacketPace {
  unsigned input_gap_cycles = 0;   // that lie between two packets that leave one buffer
  unsigned output_gap_cycles = 0;  // and between two that take one output VC
  unsigned body_cycles = 0;        // that a flit behind the head stays in a router
  unsigned credit_cycles = 1;      // from a freed slot to its next use, over a link of one cycle
  unsigned unit_cycles = 0;        // for which a head takes a control unit that all inputs share
  unsigned further_buffer_flits = 0;
};

// A node's own links. One of zero cycles hands a flit over in the cycle in which it is sent.
struct NodeLinkTiming {
  unsigned register_cycles = 1;  // that the interface keeps a flit or a credit before the link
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

// All that the rest of the platform has to know of a kind of router, in one network.
struct RouterKind {
  using Factory = std::function<std::unique_ptr<Router>(const char*, Fabric&, const RouterSetup&)>;

  template <class Module>
  static Factory factory() {
    return [](const char* name, Fabric& fabric, const RouterSetup& setup) {
      return std::make_unique<Module>(name, fabric, setup);
    };
  }

  // From a lone packet's head to its tail, both included, where the slowest link takes the head
  // `link_cycles`. A buffer that is shorter than the round trip of a credit makes gaps.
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
  FlitFormat format;  // its buffer_flits are the credits of a sender
  NodeLinkTiming node_links;
  HeadTiming timing;
  std::optional<PacketPace> pace;  // nothing if it has no capacity level
  std::vector<std::string> keys;   // of kRouterKeys, those that it heeds
  std::string default_routing;     // if it differs from the topology's

  // Why it cannot work with each of these, and the remedy. Empty if it can.
  std::string no_retransmission;
  std::string no_escape_routing;
  std::string no_traffic_to_self;

  // The RTL of the hardware level can stand for the router only if it is chosen by this name. So a
  // router that is made from another's kind does not inherit that level.
  std::string name_with_rtl{};
  // The host memory of one VC's input buffer. With 0 it is taken to hold whole flits.
  std::size_t input_buffer_bytes = 0;

  // Whether it reads this key of kRouterKeys.
  [[nodiscard]] bool heeds(const std::string& key) const {
    return std::count(keys.begin(), keys.end(), key) != 0;
  }
};

// A registered function throws a Misfit if the router cannot have these parameters, or work in this
// topology.
using RouterRegistry = Registry<RouterKind, const RouterParameters&, const Topology&>;

}  // namespace nocvp
