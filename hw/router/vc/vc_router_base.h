#pragma once

#include <array>
#include <memory>
#include <vector>

#include "hw/router/router.h"
#include "hw/router/vc/vc_router_logic.h"

namespace nocvp {

// The base of the SystemC modules around VcRouterLogic. It gives them deadlock diagnosis and
// waveform signals.
class VcRouterBase : public Router {
 public:
  using Channel = VcRouterLogic::Channel;

  // A flit that has won the switch. It already bears its output VC.
  struct Departure {
    PortId input;
    VcId input_vc;
    PortId output;
    Flit flit;
  };

  [[nodiscard]] unsigned buffered_flits(PortId input, VcId vc) const final {
    return logic_.buffered_flits(channel(input, vc));
  }
  [[nodiscard]] std::vector<BlockedVc> blocked_vcs() const override {
    return logic_.blocked_vcs(number_);
  }
  [[nodiscard]] bool is_at_rest() const override { return logic_.is_at_rest(number_); }
  [[nodiscard]] const VcRouterLogic& logic() const { return logic_; }
  [[nodiscard]] Channel channel(PortId port, VcId vc) const {
    return logic_.channel(number_, port, vc);
  }
  void visit_state(StateCodec& state) override { logic_.visit_state(state); }

 protected:
  // The router joins the logic `shared`, or makes one of its own if that is null.
  VcRouterBase(const sc_core::sc_module_name& name, Fabric& fabric, const RouterSetup& setup,
               VcRouterLogic* shared = nullptr);

  VcRouterLogic& core() { return logic_; }
  void take_flit(PortId port, Flit flit) {
    if (!logic_.receive_flit(channel(port, flit.vc()), logic_.flits().add(flit))) {
      overflow(port);
    }
    note_arrival(port, flit, clock().now());
  }
  void take_credit(PortId port, VcId vc) { logic_.receive_credit(channel(port, vc)); }
  Departure take_departure(const VcRouterLogic::Departure& departure) {
    return {logic_.port_of(departure.input), logic_.vc_of(departure.input),
            logic_.port_of(departure.output), logic_.take_flit(departure.output, departure.flit)};
  }
  [[noreturn]] void overflow(PortId port) const {
    fail("a flit came to a full buffer of input", port, Breach::kOverflow);
  }

  // Call this at the start of each step, so that the waveform sees the states before it.
  void note_step(Cycle now) {
    if (is_shown()) {
      report_step(now);
    }
  }
  void note_switch(PortId input, VcId vc, Cycle now) {
    note_departure(input, now);
    if (is_shown()) {
      shown_[raw(input)].switched |= bit(raw(vc));
    }
  }

  void add_port_signals(const std::string& port, std::vector<Signal>& signals) const override;
  std::uint64_t* sample_port(PortId port, Cycle now, std::uint64_t* values) const override;

 private:
  // An input's VCs in the last step, for the waveform.
  struct ShownVcs {
    VcMask active_before = 0;
    VcMask switched = 0;
  };

  [[gnu::noinline]] void report_step(Cycle now);
  [[nodiscard]] std::uint64_t shown_state(PortId port, VcId vc, Cycle now) const;

  Cycle stepped_ = kNever;
  std::array<ShownVcs, kMaxRouterPorts> shown_{};
  std::unique_ptr<VcRouterLogic> own_logic_;
  VcRouterLogic& logic_;
  unsigned number_;  // this router's number within logic_
};

}  // namespace nocvp
