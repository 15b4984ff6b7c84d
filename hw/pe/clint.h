#pragma once

#include <cstdint>
#include <systemc>

#include "hw/kernel/channel.h"
#include "hw/kernel/clock_domain.h"
#include "hw/kernel/clock_ratio.h"
#include "hw/tlm/register_target.h"

namespace nocvp {

// The core-local interruptor of one hart. `mtime` counts cycles. The timer interrupt is announced
// when `mtimecmp` is written, so the device never needs a step.
class Clint final : public sc_core::sc_module, public RegisterTarget {
 public:
  sc_core::sc_port<LevelWire> software_interrupt{"software_interrupt"};
  sc_core::sc_port<LevelWire> timer_interrupt{"timer_interrupt"};

  Clint(const sc_core::sc_module_name& name, const ClockDomain& clock);

  // Makes the device count the cycles of a tile, and signal in those. `now` must outlive it.
  void count_in(const ClockRatio& ratio, const Cycle& now) {
    ratio_ = ratio;
    tile_cycle_ = &now;
  }
  // Makes the registers of that hart a second name for those of hart 0.
  void answer_for(std::uint32_t hart_id) { hart_id_ = hart_id; }

 private:
  [[nodiscard]] std::uint32_t as_of_hart_zero(std::uint32_t offset) const;
  [[nodiscard]] Cycle now() const {
    const Cycle first = ratio_.own_cycle_from(clock_.now());
    return tile_cycle_ == nullptr ? first : std::max(first, *tile_cycle_);
  }
  [[nodiscard]] std::optional<std::uint32_t> read_register(std::uint32_t offset) const override;
  bool write_register(std::uint32_t offset, std::uint32_t value) override;
  [[nodiscard]] std::uint64_t mtime_in(Cycle cycle) const { return raw(cycle) + mtime_offset_; }
  void announce_timer();

  const ClockDomain& clock_;
  std::uint32_t hart_id_ = 0;
  ClockRatio ratio_;
  const Cycle* tile_cycle_ = nullptr;
  std::uint64_t mtime_offset_ = 0;
  std::uint64_t mtimecmp_ = ~std::uint64_t{0};
  Cycle timer_from_ = kNever;
  bool msip_ = false;
};

}  // namespace nocvp
