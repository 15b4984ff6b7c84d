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
// looks at one header at a time. docs/routers.md gives its rules. A step is one rising clock edge,
// and sees the flits and credits of the edges before it.
class HermesLogic {
 public:
  // From a header's entry into an idle router to its leaving.
  static constexpr unsigned kHeaderCycles = 5;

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

  // Stands for the steps that were not asked for. In those the control unit only refuses.
  void skip(std::uint64_t cycles);

  [[nodiscard]] unsigned buffered_flits(PortId port) const {
    return inputs_[raw(port)].fifo.size();
  }
  [[nodiscard]] State state(PortId port) const { return inputs_[raw(port)].state; }
  [[nodiscard]] std::vector<BlockedVc> blocked_vcs() const;
  [[nodiscard]] bool is_at_rest() const;
  void visit_state(StateCodec& state);

 private:
  static constexpr unsigned kRecoveryCycles = 4;  // from a tail's leaving to the next request
  static constexpr unsigned kOpeningCycles = 4;   // from a grant to the first flit
  static constexpr unsigned kGrantCycles = 5;     // that the control unit takes
  static constexpr unsigned kRefusalCycles = 3;

  struct Input {
    RingBuffer<Flit> fifo;
    State state = State::kIdle;
    unsigned wait_cycles = 0;  // of kRecover and kGranted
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
  PortMask busy_ = 0;  // inputs that hold a flit or are not idle
  PortMask candidates_ = 0;
  PortMask taken_outputs_ = 0;
  unsigned picked_last_ = raw(kEast);
  unsigned unit_busy_cycles_ = 0;  // the coming steps in which it cannot pick
};

}  // namespace nocvp
