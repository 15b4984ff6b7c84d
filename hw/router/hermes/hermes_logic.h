#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "hw/router/blocked_vc.h"
#include "hw/routing/route_computer.h"
#include "hw/state/ring_buffer.h"
#include "hw/util/random.h"

namespace nocvp {

// The Hermes wormhole router of HeMPS: a FIFO for each input, no VCs, and one control unit that
// routes and arbitrates for one header at a time. It connects an input to an output, and the
// packet's flits then pass, one a cycle while there are credits, until the tail closes the
// connection. docs/routers.md gives the rules. A step is one rising clock edge, and sees the flits
// and credits of the edges before it.
class HermesLogic {
 public:
  // A header leaves an idle router this many cycles after it entered.
  static constexpr unsigned kHeaderCycles = 5;

  // An input goes from kIdle to kRequest when a header is at its front, to kGranted when the
  // control unit gives it an output, and to kOpen when flits can pass. After the tail it waits in
  // kRecover before it is idle again.
  enum class State : std::uint8_t { kIdle, kRecover, kRequest, kGranted, kOpen };

  struct Departure {
    PortId input;
    PortId output;
    Flit flit;
  };

  HermesLogic(unsigned ports, unsigned fifo_flits, RandomStream random);

  // Returns false, and stores nothing, if the FIFO is full.
  [[nodiscard]] bool receive_flit(PortId port, Flit flit);
  // Returns whether the credit lets a waiting flit go on.
  bool receive_credit(PortId port);

  // Calls `depart` with each Departure. Returns whether the next step can do more, without a
  // further arrival, than skip() does.
  template <class Depart>
  bool step(const RouteComputer& routes, Depart&& depart) {
    for (const PortId port : members<PortId>(busy_)) {
      if (const std::optional<Departure> departure = step_input(port, routes)) {
        depart(*departure);
      }
    }
    step_control_unit();
    return has_work();
  }

  // Accounts for cycles in which the router was not stepped. In those the control unit can only
  // refuse headers, which still moves its round-robin pointer.
  void skip(std::uint64_t cycles);

  [[nodiscard]] unsigned buffered_flits(PortId port) const {
    return inputs_[raw(port)].fifo.size();
  }
  [[nodiscard]] State state(PortId port) const { return inputs_[raw(port)].state; }
  [[nodiscard]] std::vector<BlockedVc> blocked_vcs() const;
  [[nodiscard]] bool is_at_rest() const;
  void visit_state(StateCodec& state);

 private:
  static constexpr unsigned kRecoveryCycles = 4;  // the time from a tail to the next request
  static constexpr unsigned kOpeningCycles = 4;   // the time from a grant to the first flit
  static constexpr unsigned kGrantCycles = 5;     // the control unit's time for a grant
  static constexpr unsigned kRefusalCycles = 3;

  struct Input {
    RingBuffer<Flit> fifo;
    State state = State::kIdle;
    unsigned wait_cycles = 0;  // the cycles left in kRecover or kGranted
    PortMask wanted = 0;       // the outputs on its header's route
    PortId output{};
  };

  std::optional<Departure> step_input(PortId port, const RouteComputer& routes);
  void step_control_unit();
  [[nodiscard]] bool has_work() const;

  std::vector<Input> inputs_;
  std::vector<unsigned> credits_;
  RandomStream random_;
  unsigned fifo_flits_;
  PortMask busy_ = 0;        // the inputs that hold a flit or are not idle
  PortMask candidates_ = 0;  // the inputs in kRequest
  PortMask taken_outputs_ = 0;
  unsigned picked_last_ = raw(kEast);  // the control unit's round-robin pointer
  unsigned unit_busy_cycles_ = 0;      // the coming steps in which the control unit cannot pick
};

}  // namespace nocvp
