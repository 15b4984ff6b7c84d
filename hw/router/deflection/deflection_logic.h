#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "hw/router/router_parameters.h"
#include "hw/routing/route_computer.h"
#include "hw/state/state_codec.h"

namespace nocvp {

// The bufferless (hot-potato) router of nocsim. Each flit that comes over a link leaves in the same
// cycle. Flits are served one by one: overdue flits, then the oldest, then the rest in a fixed
// order of inputs. Each takes a free output of its route, or else is deflected to another free
// link; docs/routers.md gives the rules. A node's flit that finds no output stays at the head of
// its source's FIFO, which is a register here.
class DeflectionLogic {
 public:
  struct Arrival {
    Flit flit;
    Cycle created{};
    bool began_here = false;
  };

  struct Departure {
    PortId input;
    PortId output;
    Flit flit;
    bool is_deflected;
  };

  // The router needs as many links out as in.
  DeflectionLogic(NodeId id, const Topology& topology, Priority priority);

  // Returns false, and stores nothing, if the input already has a flit.
  [[nodiscard]] bool receive(PortId port, const Arrival& arrival);
  // Gives top priority to a flit that has just come and has wandered too long. Overdue flits rank
  // by packet id and flit index. The first in the whole network is never deflected, which ends any
  // livelock.
  void mark_overdue(PortId port, PacketId packet);

  // Calls `depart` with each Departure, and returns whether a node's flit is left.
  template <class Depart>
  bool step(const RouteComputer& routes, Depart&& depart) {
    PortMask free_outputs = link_outputs_ | node_ports_;
    const auto serve = [&](PortId input) {
      const Flit flit = inputs_[raw(input)].flit;
      const PortMask wanted = routes(input, flit).required_outputs();
      const bool is_deflected = (wanted & free_outputs) == 0;
      const PortMask choices = is_deflected ? detour(wanted, free_outputs) : wanted & free_outputs;
      if (choices != 0) {
        const auto output = static_cast<PortId>(lowest_bit(choices));
        free_outputs &= ~mask_of(output);
        waiting_ &= ~mask_of(input);
        depart(Departure{input, output, flit, is_deflected});
      }
    };
    while (overdue_ != 0) {
      serve(take_most_overdue());
    }
    if (const std::optional<PortId> oldest = oldest_input()) {
      serve(*oldest);
    }
    for (const unsigned turn : members<unsigned>(turns_of(waiting_))) {
      serve(static_cast<PortId>(turn % kMaxRouterPorts));
    }
    return waiting_ != 0;
  }

  [[nodiscard]] PortMask waiting_inputs() const { return waiting_; }
  [[nodiscard]] bool serves_node(PortId port) const { return (node_ports_ & mask_of(port)) != 0; }

  // Between two steps only a node's flit can wait, and its age does not count yet.
  void visit_state(StateCodec& state) {
    state(waiting_);
    overdue_ = 0;
    for (const unsigned port : members<unsigned>(waiting_)) {
      state.flit(inputs_[port].flit);
    }
  }

 private:
  PortId take_most_overdue();
  [[nodiscard]] std::optional<PortId> oldest_input() const;
  // Returns the output to which a flit is deflected, as a mask, or 0 if no link is free.
  [[nodiscard]] PortMask detour(PortMask wanted, PortMask free_outputs) const;
  // Returns a bit for each of `inputs`, in the order of service from the lowest bit up. The product
  // copies the 16-bit mask into all four groups, and turns_ keeps each input in its own group. A
  // bit's position modulo 16 is its port.
  [[nodiscard]] std::uint64_t turns_of(PortMask inputs) const {
    return inputs * 0x0001'0001'0001'0001ULL & turns_;
  }

  PortMask waiting_ = 0;
  PortMask overdue_ = 0;
  PortMask link_outputs_;
  PortMask node_ports_;
  // This holds four PortMasks, lowest first: south, north, the other links, and the nodes.
  std::uint64_t turns_;
  bool is_on_grid_;
  Priority priority_;
  std::array<Arrival, kMaxRouterPorts> inputs_{};
  std::array<PacketId, kMaxRouterPorts> overdue_packets_{};
};

}  // namespace nocvp
