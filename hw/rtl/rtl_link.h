#pragma once

#include "hw/component/registry.h"
#include "hw/link/protected_link.h"
#include "hw/rtl/pin_clock.h"

namespace nocvp {

// The ports of protected_link.sv.
struct LinkPins {
  using Level = sc_core::sc_signal<bool>;
  using Number = sc_core::sc_signal<std::uint32_t>;
  using Word = sc_core::sc_signal<std::uint64_t>;
  using Frame = sc_core::sc_signal<sc_dt::sc_bv<70>>;

  Level& clk;
  Level& reset;
  Level in_valid{}, sends{}, frame_valid{}, out_valid{}, slot_freed{}, other_stopped{}, stops{},
      repeats{}, flit_error{}, feedback_error{};
  Number word_bits{}, credit_bits{}, window_cycles{}, error_limit{}, credits{}, feedback_out{},
      feedback_in{}, sequence_number{}, taken{}, kept{}, flit_errors{}, feedback_errors{};
  Word in_word{}, out_word{};
  Frame frame_out{}, frame_in{};
};

using RtlLinkRegistry = Registry<sc_core::sc_module, LinkPins&>;

// A protected link whose checks, retransmission and stop are RTL. The base class supplies the
// faulty wires, keeps each flit's record, and ends the worms that a stop has cut.
class RtlLink final : public ProtectedLink, public PinAdapter {
 public:
  RtlLink(const sc_core::sc_module_name& name, Fabric& fabric, const FaultyLinkSetup& setup,
          PinClock& pin_clock);

  void send(Flit flit) override;
  void return_credit(VcId vc) override;
  bool step(Cycle now) override;
  void drive_link() override;
  void carry_wires() override;
  void read_link() override;

  [[nodiscard]] std::vector<Signal> signals() const override;
  void sample(Cycle now, std::uint64_t* values) const override;

 private:
  LinkPins pins_;
  std::unique_ptr<sc_core::sc_module> model_;
  std::optional<Flit> entering_;
  bool slot_was_freed_ = false;
  std::optional<FlitFrame> on_wires_;
  std::size_t base_signals_;
};

}  // namespace nocvp
