#pragma once

#include <vector>

#include "hw/router/vc/vc_router_logic.h"
#include "hw/state/batch.h"

namespace nocvp {

// A region is a set of routers that one thread steps, with the plain links between them (its inner
// links). Flits and credits on any other link cross its border, in lists that VcRouterBank fills
// and empties between steps. It calls nothing of SystemC's, so it can run on any thread.
class VcRegion {
 public:
  using Channel = VcRouterLogic::Channel;

  // A gate names one VC of a router's port. The router is numbered within the region.
  struct Gate {
    std::uint32_t router;
    PortId port;
    VcId vc;
  };
  struct EnteringFlit {
    Flit flit;
    Channel input;
  };
  struct LeavingFlit {
    Flit flit;
    Gate output;
    std::uint32_t hops;  // the inner links that it has crossed since the last report
  };
  // step() throws this for a flit that finds its buffer full.
  struct Overflow {
    Gate input;
  };

  VcRegion(unsigned ports, const RouterParameters& parameters, unsigned most_routers)
      : logic_(ports, parameters, most_routers) {}

  VcRouterLogic& logic() { return logic_; }
  // Sizes the tables of ports. Call it after the last router has been added, and before join().
  void lay_border();
  // Makes a link an inner link, and returns the counter of its flits. Returns null, and leaves the
  // link outside, if it is too slow or its delays differ from those of the first inner link.
  const std::uint64_t* join(Channel output, Channel input, unsigned flit_cycles,
                            unsigned credit_cycles);

  void enter(Channel input, Flit flit) {
    EnteringFlit& entry = crossings_.entering_flits.append();
    entry.flit = flit;
    entry.input = input;
  }
  void enter_credit(Channel output) { crossings_.entering_credits.append() = output; }

  // Returns whether it must step in the next cycle, which it must while its wires hold anything.
  bool step(Cycle now);

  // These four describe the last step.
  [[nodiscard]] const WorkList<LeavingFlit>& leaving_flits() const {
    return crossings_.leaving_flits;
  }
  [[nodiscard]] const WorkList<Gate>& leaving_credits() const { return crossings_.leaving_credits; }
  [[nodiscard]] std::size_t inner_hop_count() const { return flit_wires_[flit_turn_].size(); }
  // Calls `visit` with the output and the flit, for each flit that was sent on an inner link.
  template <class Visit>
  void visit_inner_hops(Visit visit) const {
    for (const Transfer& transfer : flit_wires_[flit_turn_]) {
      Flit flit = logic_.flits()[transfer.flit];
      flit.set_vc(logic_.vc_of(transfer.channel));
      visit(gate(wires_[logic_.port_index(transfer.channel)].upstream), flit);
    }
  }

  // Adds the routers that heads have entered to their packets' records.
  void report_hops(PacketTable& packets);
  // Returns the sum of the cycles in which flits left an input, less the sum of those in which
  // flits came, modulo 2^64. Router::buffered_flit_cycles() makes the occupancy of it.
  [[nodiscard]] std::uint64_t residence_balance(Channel input) const {
    return wires_.empty() ? 0 : wires_[logic_.port_index(input)].residence_balance;
  }

 private:
  static constexpr Channel kBorder = ~Channel{0};

  // The two links of a port. Each peer is VC 0 of the port at the far end, or kBorder.
  struct Wires {
    Channel upstream = kBorder;
    Channel downstream = kBorder;
    std::uint64_t flits_sent = 0;
    std::uint64_t residence_balance = 0;
  };
  struct Transfer {
    Channel channel;
    FlitHandle flit;
  };
  // Other threads use these between steps, so they share no cache line with the rest.
  struct alignas(64) Crossings {
    Batch<EnteringFlit> entering_flits;
    Batch<Channel> entering_credits;
    WorkList<LeavingFlit> leaving_flits;
    WorkList<Gate> leaving_credits;
  };

  [[nodiscard]] Gate gate(Channel channel) const {
    return {logic_.router_of(channel), logic_.port_of(channel), logic_.vc_of(channel)};
  }
  void take_arrivals(Cycle now);
  void take_flit(Channel input, FlitHandle flit, Cycle now);
  void hand_out();

  VcRouterLogic logic_;
  std::vector<Wires> wires_;
  std::vector<std::uint32_t> hops_;  // the unreported hops of each flit, by its place in the pool
  // The inner links are delay lines, with a list for each cycle of their delay. A step delivers the
  // list whose turn it is and refills it, so an entry comes out one whole rotation later.
  std::vector<WorkList<Transfer>> flit_wires_{1};
  std::vector<WorkList<Channel>> credit_wires_{1};
  std::size_t flit_turn_ = 0;
  std::size_t credit_turn_ = 0;
  std::size_t on_wires_ = 0;
  bool has_links_ = false;
  WorkList<Transfer> border_flits_;
  WorkList<Channel> border_credits_;

  Crossings crossings_;
};

}  // namespace nocvp
