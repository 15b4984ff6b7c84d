#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>

#include "hw/pe/core.h"
#include "hw/pe/riscv/block_engine.h"

namespace nocvp::riscv {

// An RV32IMAC hart with Zicsr, Zifencei, machine and user mode, and PMP. Every fetch sees the
// memory as it is, with or without `fence.i`.
//
// A member that returns bool returns false if it needs the world outside while the hart is ahead of
// the clock. It has then changed nothing.
class Hart final : public Core {
 public:
  explicit Hart(const CoreSetup& setup);

  [[nodiscard]] Cycle next_action() const override;
  [[nodiscard]] Cycle busy_until() const override { return state_.cycle; }
  void step() override;
  void run_ahead(Cycle goal, Cycle limit) override;
  void save_checkpoint() override;
  void restore_checkpoint() override;

  void set_interrupt(Interrupt line, Cycle pending_from) override {
    pending_from_[raw(line)] = pending_from;
  }
  [[nodiscard]] Cycle interrupt_pending_from(Interrupt line) const override {
    return pending_from_[raw(line)];
  }
  void snoop_write(AddressRange written) override;

  [[nodiscard]] std::uint32_t pc() const override { return state_.pc; }
  [[nodiscard]] bool asleep() const override { return state_.asleep; }
  [[nodiscard]] std::uint64_t instructions() const override { return state_.instructions; }

  // These five are in hart_debug.cpp.
  [[nodiscard]] std::optional<NextInstruction> next_instruction() const override;
  [[nodiscard]] std::string disassemble(std::uint32_t bits, std::uint32_t address) const override;
  [[nodiscard]] RegisterMap register_map() const override;
  [[nodiscard]] std::uint32_t read_register(unsigned number) const override;
  void write_register(unsigned number, std::uint32_t value) override;
  void idle_until(Cycle cycle) override { state_.cycle = std::max(state_.cycle, cycle); }

 private:
  // These order the actions, and take interrupts and traps. They are in hart.cpp.
  bool act();
  bool wake_up();
  [[nodiscard]] Cycle first_pending(std::uint32_t interrupts) const;
  [[nodiscard]] std::uint32_t pending_in(Cycle cycle) const;
  [[nodiscard]] Cycle interrupt_due() const;
  [[nodiscard]] bool takes_interrupt() const {
    return interrupt_due() <= state_.cycle && !state_.waits_on_bus;
  }
  bool take_interrupt(std::uint32_t pending, Cycle handler_start);
  bool raise(Exception exception, std::uint32_t value = 0);
  bool enter_trap(std::uint32_t cause, std::uint32_t value);
  [[nodiscard]] bool has_handler(std::uint32_t cause) const;
  [[nodiscard]] std::optional<Instruction> fetch(std::uint32_t address, Privilege privilege) const;
  [[nodiscard]] bool may_fetch(std::uint32_t address, Privilege privilege) const;
  void protection_changed();

  // These execute the instructions that a block cannot. They are in hart_instructions.cpp.
  bool execute();
  bool execute(const Instruction& instruction);
  bool load(const Instruction& instruction);
  bool store(const Instruction& instruction);
  bool wait_on_bus(const CoreHost::DeviceReply& reply);
  bool atomic(const Instruction& instruction);
  bool access_csr(const Instruction& instruction);
  bool breakpoint(const Instruction& instruction);
  bool return_from_trap(const Instruction& instruction);
  bool sleep(const Instruction& instruction);
  [[nodiscard]] bool may_access(std::uint32_t address, unsigned bytes, Access access);
  [[nodiscard]] Cost access_cost(std::uint32_t address, unsigned bytes) const;
  [[nodiscard]] CsrInputs csr_inputs() const;
  void retire(const Instruction& instruction, Cost cost, std::uint64_t delay_cycles = 0);
  void go_to(std::uint32_t target, Cost cost);

  // These reach the memories beyond the RAM. They are in hart_outer_memory.cpp.
  [[nodiscard]] bool is_outer_code(std::uint32_t address) const {
    return has_outer_memory_ && !memory_.range().contains(address);
  }
  [[nodiscard]] std::optional<std::uint16_t> peek_half(std::uint32_t address,
                                                       Privilege privilege) const;
  bool execute_outer_code();
  bool outer_atomic(const Instruction& instruction);
  bool maintain_caches(const Instruction& instruction);

  CoreHost& host_;
  CoreMemory& memory_;
  std::optional<std::uint32_t> tohost_;
  std::uint32_t hart_id_;
  bool has_outer_memory_;
  Timing outer_timing_;  // without the RAM's wait states
  Timing timing_;
  std::array<Cycle, kInterruptLines> pending_from_{kNever, kNever, kNever};
  bool ahead_ = false;
  bool protection_changed_since_checkpoint_ = false;
  HartState checkpoint_;
  BlockEngine engine_;
  HartState& state_ = engine_.state();
};

}  // namespace nocvp::riscv
