#pragma once

#include <array>
#include <deque>
#include <optional>
#include <utility>
#include <vector>

#include "hw/router/router.h"
#include "hw/rtl/pin_clock.h"
#include "hw/rtl/router_pins.h"

namespace nocvp {

// The pin-level adapter of a router. The RTL decides when and where each flit goes, and carries its
// payload. The adapter keeps the rest of each flit meanwhile, and knows it again by a tag in the
// header.
class RtlRouter final : public Router, public PinAdapter, public EarlyFlitSink {
 public:
  RtlRouter(const sc_core::sc_module_name& name, Fabric& fabric, const RouterSetup& setup,
            PinClock& pin_clock, const std::string& model);

  void expect_flit(PortId port, Flit flit) override;
  void receive_flit(PortId port, Flit flit) override;
  void receive_credit(PortId port, VcId vc) override;
  bool step(Cycle now) override;
  void drive_router() override;

  [[nodiscard]] unsigned buffered_flits(PortId input, VcId /*vc*/) const override {
    return inside_[raw(input)].size();
  }
  [[nodiscard]] bool takes_flits_early() const override { return true; }
  [[nodiscard]] std::vector<BlockedVc> blocked_vcs() const override;
  [[nodiscard]] bool is_at_rest() const override;

 private:
  static constexpr unsigned kPorts = RouterPins::kPorts;

  [[nodiscard]] std::uint32_t word_for(PortId input, Flit flit) const;
  void offer(PortId port, Flit flit);
  [[nodiscard]] std::optional<PortId> holder_of(PortId output) const;
  bool find_wait(BlockedVc& waiter, PortMask wanted) const;
  void pass_on(PortId output, std::uint32_t word, Cycle now);
  void add_port_signals(const std::string& port, std::vector<Signal>& signals) const override;
  std::uint64_t* sample_port(PortId port, Cycle now, std::uint64_t* values) const override;

  RouterPins pins_;
  std::unique_ptr<sc_core::sc_module> model_;
  Grid grid_;
  std::array<std::deque<Flit>, kPorts> inside_;
  std::array<std::optional<PortId>, kPorts> sources_;  // the input whose worm holds each output
  std::array<unsigned, kPorts> credits_{};
  unsigned flits_inside_ = 0;
  Cycle last_move_{};
  bool follows_routing_ = true;  // whether every header so far has left by an output of its route
  std::vector<std::pair<PortId, Flit>> late_fillers_;  // fillers to offer one clock edge late

  // These are the values that the input pins get for the coming clock edge.
  std::uint32_t rx_ = 0;
  std::uint32_t cut_ = 0;
  std::uint32_t credit_in_ = 0;
  sc_dt::sc_bv<32 * kPorts> data_in_{0};
};

}  // namespace nocvp
