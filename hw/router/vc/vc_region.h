#pragma once

#include <vector>

#include "hw/router/vc/vc_router_logic.h"
#include "hw/state/batch.h"

namespace nocvp {

// Routers that one thread steps, with the plain links between them. All else crosses its border,
// in lists. It calls nothing of SystemC's.
class VcRegion {
 public:
  using Channel = VcRouterLogic::Channel;

  // One end of a link over the border.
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
    std::uint32_t hops;  // between routers of the region, since they were last reported
  };
  // Thrown for a flit that finds its buffer full.
  struct Overflow {
    Gate input;
  };

  VcRegion(unsigned ports, const RouterParameters& parameters, unsigned most_routers)
      : logic_(ports, parameters, most_routers) {}

  VcRouterLogic& logic() { return logic_; }
  // After the last router has been added.
  void lay_border();
  // Takes over a link, if it has the delays of the first. Returns where it counts that link's
  // flits, or null.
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

  // These tell of the last step.
  [[nodiscard]] const WorkList<LeavingFlit>& leaving_flits() const {
    return crossings_.leaving_flits;
  }
  [[nodiscard]] const WorkList<Gate>& leaving_credits() const { return crossings_.leaving_credits; }
  [[nodiscard]] std::size_t inner_hop_count() const { return flit_wires_[flit_turn_].size(); }
  // Calls `visit` with the output and the flit.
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
  // The cycles in which flits left an input, less those in which flits came, modulo 2^64.
  [[nodiscard]] std::uint64_t residence_balance(Channel input) const {
    return wires_.empty() ? 0 : wires_[logic_.port_index(input)].residence_balance;
  }

 private:
  static constexpr Channel kBorder = ~Channel{0};

  // The links of a port. Each peer is the first channel of a port.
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
  std::vector<std::uint32_t> hops_;  // for each place of the pool
  // What the links hold: a list for each cycle of their delay. A step empties one and fills it.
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
