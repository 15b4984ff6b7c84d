#pragma once

#include <array>
#include <vector>

#include "hw/router/port_taps.h"
#include "hw/router/router.h"
#include "hw/router/vc/vc_router_logic.h"

namespace nocvp {

// The module around VcRouterLogic.
class VcRouter final : public Router, public Clocked, public FlitSink, public CreditSink {
 public:
  VcRouter(const sc_core::sc_module_name& name, Fabric& fabric, const RouterSetup& setup);

  void receive_flit(PortId port, Flit flit) override;
  void receive_credit(PortId port, VcId vc) override;
  bool step(Cycle now) override;

  [[nodiscard]] std::uint64_t buffered_flit_cycles(PortId input, Cycle end) const override;
  [[nodiscard]] unsigned buffered_flits(PortId input, VcId vc) const override {
    return logic_.buffered_flits(input, vc);
  }
  [[nodiscard]] std::vector<BlockedVc> blocked_vcs() const override { return logic_.blocked_vcs(); }
  [[nodiscard]] bool is_at_rest() const override { return logic_.is_at_rest(); }
  [[nodiscard]] const VcRouterLogic& logic() const { return logic_; }

  [[nodiscard]] std::vector<Signal> signals() const override;
  void sample(Cycle now, std::uint64_t* values) const override;
  void watch(Listener<Cycle>& watcher, CycleRange window) override;

 private:
  // The links behind a port, looked up once.
  struct Wiring {
    LinkExit* input = nullptr;
    LinkEntry* output = nullptr;
    // The cycles in which flits left this input, less those in which flits came, modulo 2^64.
    std::uint64_t residence_balance = 0;
  };

  void end_of_elaboration() override;
  void forward(const VcRouterLogic::Departure& departure, Cycle now);

  // Out of line, to keep the unwatched path short.
  [[noreturn, gnu::noinline]] void fail(const char* what, PortId port) const;
  [[gnu::noinline]] void report_arrival(PortId port, Flit flit);
  [[gnu::noinline]] void report_credit(PortId port, VcId vc);
  [[gnu::noinline]] void report_step(Cycle now);
  [[gnu::noinline]] void report_departure(PortId input, VcId input_vc, PortId output, Flit flit);

  [[nodiscard]] bool connected(std::size_t port) const {
    return wiring_[port].input != nullptr || wiring_[port].output != nullptr;
  }
  [[nodiscard]] std::uint64_t shown_state(PortId port, VcId vc, Cycle now) const;
  [[nodiscard]] unsigned buffered_flits(PortId input) const;

  Fabric& fabric_;
  const Routing& routing_;
  PortTaps* taps_ = nullptr;  // tap_storage_, once watched
  VcRouterLogic logic_;
  std::array<Wiring, kMaxRouterPorts> wiring_{};
  RouterSetup setup_;

  // For the waveform only.
  std::vector<PortTaps> tap_storage_;
  Cycle stepped_ = kNever;
  std::array<std::uint16_t, kMaxRouterPorts> active_before_step_{};
};

}  // namespace nocvp
