#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>

#include "hw/pe/core.h"
#include "hw/pe/riscv/block_engine.h"
#include "hw/pe/riscv/decode_cache.h"

namespace nocvp::riscv {

// An RV32 or RV64 hart with the extensions of its Isa, Zicsr, Zifencei, machine and user mode, and
// PMP. Every fetch sees the memory as it is, with or without `fence.i`.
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

  // These are in hart_debug.cpp.
  [[nodiscard]] std::optional<NextInstruction> next_instruction() const override;
  [[nodiscard]] std::string disassemble(std::uint32_t bits, std::uint32_t address) const override;
  [[nodiscard]] RegisterMap register_map() const override;
  [[nodiscard]] std::uint64_t read_wide_register(unsigned number) const override;
  void write_wide_register(unsigned number, std::uint64_t value) override;
  bool stop_before(const DebugStops& stops) override;
  bool log_actions(ActionLog& log) override;

  [[nodiscard]] std::uint32_t read_register(unsigned number) const override {
    return read_wide_register(number);
  }
  void write_register(unsigned number, std::uint32_t value) override {
    write_wide_register(number, value);
  }
  void watch_stack(std::uint32_t mark) override { engine_.watch_stack(mark); }
  void idle_until(Cycle cycle) override { state_.cycle = std::max(state_.cycle, cycle); }

 private:
  // These order the actions, and take interrupts and traps. They are in hart.cpp.
  bool act() { return log_ == nullptr ? act_unlogged() : act_and_log(); }
  bool act_unlogged();
  bool act_and_log();
  bool wake_up();
  [[nodiscard]] Cycle first_pending(std::uint32_t interrupts) const;
  [[nodiscard]] std::uint32_t pending_in(Cycle cycle) const;
  [[nodiscard]] Cycle interrupt_due() const;
  [[nodiscard]] bool takes_interrupt() const {
    return interrupt_due() <= state_.cycle && !state_.waits_on_bus;
  }
  bool take_interrupt(std::uint32_t pending, Cycle handler_start);
  bool raise(Exception exception, std::uint64_t value = 0);
  bool enter_trap(std::uint32_t cause, std::uint64_t value);
  void give_up(std::uint32_t cause, std::uint64_t value);
  [[nodiscard]] bool has_handler(std::uint32_t cause) const;
  [[nodiscard]] std::optional<Instruction> fetch(std::uint64_t address, Privilege privilege) const;
  [[nodiscard]] bool may_fetch(std::uint64_t address, Privilege privilege) const;
  void protection_changed();

  // These execute the instructions that a block cannot. They are in hart_instructions.cpp.
  bool execute();
  bool execute(const Instruction& instruction);
  bool execute_plain(const Instruction& instruction);
  bool access_csr(const Instruction& instruction);
  bool breakpoint(const Instruction& instruction);
  bool return_from_trap(const Instruction& instruction);
  bool sleep(const Instruction& instruction);
  [[nodiscard]] CsrInputs csr_inputs() const;
  void retire(const Instruction& instruction, Cost cost, std::uint64_t delay_cycles = 0);
  void go_to(std::uint64_t target, Cost cost);

  // These do loads, stores and atomics. They are in hart_accesses.cpp.
  [[nodiscard]] std::uint64_t address_of(const Instruction& instruction) const;
  [[nodiscard]] NextInstruction describe(const Instruction& instruction) const;
  [[nodiscard]] bool may_access(std::uint64_t address, unsigned bytes, Access access);
  bool load_or_store(const Instruction& instruction);
  // Returns nothing if the access cannot be done ahead of the clock.
  std::optional<CoreHost::DeviceReply> transfer(Access access, std::uint32_t address,
                                                unsigned bytes, std::uint64_t& value);
  bool wait_on_bus(const CoreHost::DeviceReply& reply);
  bool atomic(const Instruction& instruction);
  void tohost_stored(std::uint32_t address, unsigned bytes, std::uint64_t next_pc);
  [[nodiscard]] bool console_request_follows(std::uint64_t address) const;

  // These reach the memories beyond the RAM. They are in hart_outer_memory.cpp.
  [[nodiscard]] bool is_outer_code(std::uint64_t address) const {
    return has_outer_memory_ && !memory_.range().contains(address) &&
           kAllAddresses.contains(address);
  }
  [[nodiscard]] std::optional<std::uint16_t> peek_half(std::uint32_t address,
                                                       Privilege privilege) const;
  [[nodiscard]] bool may_fetch_outer(std::uint32_t address, Privilege privilege) const;
  bool execute_outer_code();
  bool execute_outer_code_ahead();
  bool outer_atomic(const Instruction& instruction);
  bool maintain_caches(const Instruction& instruction);

  CoreHost& host_;
  CoreMemory& memory_;
  std::optional<std::uint32_t> tohost_;
  std::uint32_t hart_id_;
  bool has_outer_memory_;
  AheadPort* port_;
  Isa isa_;
  DecodeCache decoded_{isa_};
  Timing outer_timing_;  // without the RAM's wait states
  Timing timing_;
  std::array<Cycle, kInterruptLines> pending_from_{kNever, kNever, kNever};
  bool ahead_ = false;
  const DebugStops* stops_ = nullptr;
  ActionLog* log_ = nullptr;
  Action::Kind action_kind_ = Action::kPlain;
  bool protection_changed_since_checkpoint_ = false;
  HartState checkpoint_;
  BlockEngine engine_;
  HartState& state_ = engine_.state();
};

}  // namespace nocvp::riscv
