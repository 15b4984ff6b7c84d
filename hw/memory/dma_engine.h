#pragma once

#include <array>
#include <systemc>

#include "hw/memory/block_mover.h"
#include "hw/memory/memory_registers.h"
#include "hw/memory/memory_system.h"
#include "hw/tlm/register_target.h"

namespace nocvp {

// The registers through which firmware has a BlockMover copy between any two memories. The
// interrupt is high while it is enabled and the engine is idle.
class DmaEngine final : public sc_core::sc_module, public RegisterTarget, public BlockMover {
 public:
  DmaEngine(const sc_core::sc_module_name& name, MemoryNode& memory_node, LevelWire& interrupt)
      : sc_module(name),
        RegisterTarget(sizeof(std::uint32_t)),
        BlockMover(memory_node),
        interrupt_(interrupt) {}

 private:
  [[nodiscard]] std::uint32_t setting(std::uint32_t offset) const { return settings_[offset / 4]; }
  [[nodiscard]] Cycle next_cycle() const { return node().system().fabric().clock.now() + 1; }

  [[nodiscard]] std::optional<std::uint32_t> read_register(std::uint32_t offset) const override {
    if (offset == DMA_STATUS) {
      return (is_busy() ? DMA_STATUS_BUSY : 0) | (has_failed() ? DMA_STATUS_FAILED : 0);
    }
    return offset < DMA_START ? std::optional(setting(offset)) : std::nullopt;
  }

  bool write_register(std::uint32_t offset, std::uint32_t value) override {
    if (offset > DMA_START || (offset == DMA_START && is_busy())) {
      return false;
    }
    if (offset == DMA_START) {
      start({{setting(DMA_SOURCE), setting(DMA_SOURCE_STRIDE)},
             {setting(DMA_TARGET), setting(DMA_TARGET_STRIDE)},
             setting(DMA_ROW_BYTES),
             setting(DMA_ROWS)},
            next_cycle());
    } else {
      settings_[offset / 4] = value;
    }
    update_interrupt();
    return true;
  }

  void finished() override { update_interrupt(); }

  void update_interrupt() {
    const bool is_high = setting(DMA_IRQ_ENABLE) != 0 && !is_busy();
    if (std::exchange(is_interrupt_high_, is_high) != is_high) {
      interrupt_.set_high_from(is_high ? next_cycle() : kNever);
    }
  }

  LevelWire& interrupt_;
  std::array<std::uint32_t, DMA_START / 4> settings_{};
  bool is_interrupt_high_ = false;
};

}  // namespace nocvp
