#pragma once

#include <systemc>

#include "hw/kernel/clock_domain.h"
#include "hw/kernel/signals.h"
#include "hw/tlm/register_target.h"
#include "hw/vni/vni_buffers.h"
#include "hw/vni/vni_parameters.h"
#include "hw/vni/vni_registers.h"

namespace nocvp {

// The frames that a VNI has handled. `offered` always equals `accepted` plus `dropped`.
struct VniCounts {
  std::uint64_t offered = 0;
  std::uint64_t accepted = 0;
  std::uint64_t dropped = 0;
  std::uint64_t sent = 0;
  std::uint64_t refused = 0;  // sends that were empty or found no room
};

// The virtual network interface of Roth et al.: a PE's door to a network outside the chip.
class Vni final : public sc_core::sc_module,
                  public Clocked,
                  public RegisterTarget,
                  public SignalSource {
 public:
  sc_core::sc_port<FrameSource, 1, sc_core::SC_ZERO_OR_MORE_BOUND> frames_in{"frames_in"};
  sc_core::sc_port<FrameSink, 0, sc_core::SC_ZERO_OR_MORE_BOUND> frames_out{"frames_out"};
  sc_core::sc_port<LevelWire> interrupt{"interrupt"};

  Vni(const sc_core::sc_module_name& name, ClockDomain& clock, NodeId node,
      const VniParameters& parameters);

  bool step(Cycle now) override;
  // Another SystemC process calls this when the source has a new frame.
  void look_for_frames() { wake_from_outside(); }

  [[nodiscard]] const VniCounts& counts() const { return counts_; }
  // Returns the next cycle in which a frame comes or has left, or kNever.
  [[nodiscard]] Cycle next_event() const;
  [[nodiscard]] bool may_interrupt_later() const {
    return irq_enable_ != 0 && next_event() != kNever;
  }

  [[nodiscard]] std::vector<Signal> signals() const override;
  void sample(Cycle now, std::uint64_t* values) const override;

 private:
  [[nodiscard]] std::optional<std::uint32_t> read_register(std::uint32_t offset) const override;
  bool write_register(std::uint32_t offset, std::uint32_t value) override;
  [[nodiscard]] std::uint32_t status() const;
  [[nodiscard]] std::uint32_t received_word(std::uint32_t offset) const;
  void send(std::uint32_t bytes);
  void update_interrupt();

  NodeId node_;
  unsigned buffer_bytes_;
  InputBuffer input_;
  OutputBuffer output_;
  Frame next_frame_;  // the outgoing frame, as firmware has written it so far
  std::uint32_t control_ = VNI_CONTROL_RX_ON;
  std::uint32_t sticky_status_ = 0;
  std::uint32_t irq_enable_ = 0;
  bool interrupt_high_ = false;
  VniCounts counts_;
};

}  // namespace nocvp
