#pragma once

#include <array>
#include <optional>

#include "hw/router/vc/output_buffers.h"
#include "hw/router/vc/vc_router_base.h"

namespace nocvp {

// The vc router with output buffers, on/off flow control, or both.
//
// On/off flow control applies between routers; a node's own links keep their credits. Each change
// of the on/off signal crosses the link as one credit. A sender has all its credits while the
// signal is on, and none while it is off.
class ExtendedVcRouter final : public VcRouterBase {
 public:
  ExtendedVcRouter(const sc_core::sc_module_name& name, Fabric& fabric, const RouterSetup& setup);

  void receive_flit(PortId port, Flit flit) override { take_flit(port, flit); }
  void receive_credit(PortId port, VcId vc) override;
  bool step(Cycle now) override;

  [[nodiscard]] bool holds_back(PortId input, VcId vc) const override;
  [[nodiscard]] std::vector<BlockedVc> blocked_vcs() const override;
  [[nodiscard]] bool is_at_rest() const override;
  void visit_state(StateCodec& state) override;

 private:
  struct OnOffInput {
    unsigned round_trip_cycles = 0;  // the free slots that a VC needs to be on
    VcMask off = 0;
    Cycle settled{};  // the cycle by which the last change has had its full effect
  };

  [[nodiscard]] unsigned link_credits(PortId output, VcId vc) const;
  void set_link_credits(PortId output, VcId vc, unsigned credits);
  void leave_input(const Departure& departure, Cycle now);
  void send_on_link(PortId output, Flit flit);
  void signal_on_off(Cycle now);

  void add_port_signals(const std::string& port, std::vector<Signal>& signals) const override;
  std::uint64_t* sample_port(PortId port, Cycle now, std::uint64_t* values) const override;

  std::optional<OutputBuffers> buffers_;
  bool is_on_off_;
  PortMask on_off_inputs_;
  PortMask on_off_outputs_;
  std::array<OnOffInput, kMaxRouterPorts> signalled_{};
  Cycle all_settled_{};
};

}  // namespace nocvp
