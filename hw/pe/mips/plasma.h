#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>

#include "hw/pe/core.h"
#include "hw/pe/mips/word.h"

namespace nocvp::mips {

// The big-endian MIPS I core of HeMPS, with the exceptions of an R3000; docs/plasma.md gives its
// rules.
//
// A member that returns bool returns false if it needs the world outside while the core is ahead of
// the clock. It has then changed nothing.
class Plasma final : public Core {
 public:
  explicit Plasma(const CoreSetup& setup);

  [[nodiscard]] Cycle next_action() const override;
  [[nodiscard]] Cycle busy_until() const override { return state_.cycle; }
  void step() override;
  void run_ahead(Cycle goal, Cycle limit) override;
  void save_checkpoint() override { checkpoint_ = state_; }
  void restore_checkpoint() override { state_ = checkpoint_; }

  void set_interrupt(Interrupt line, Cycle pending_from) override {
    pending_from_[raw(line)] = pending_from;
  }
  [[nodiscard]] Cycle interrupt_pending_from(Interrupt line) const override {
    return pending_from_[raw(line)];
  }
  void snoop_write(AddressRange /*written*/) override {}

  [[nodiscard]] std::uint32_t pc() const override {
    return physical(state_.pc, 4).value_or(state_.pc);
  }
  [[nodiscard]] bool asleep() const override { return state_.asleep; }
  [[nodiscard]] std::uint64_t instructions() const override { return state_.instructions; }

  // These five are in plasma_debug.cpp.
  [[nodiscard]] std::optional<NextInstruction> next_instruction() const override;
  [[nodiscard]] std::string disassemble(std::uint32_t bits, std::uint32_t address) const override;
  [[nodiscard]] RegisterMap register_map() const override;
  [[nodiscard]] std::uint32_t read_register(unsigned number) const override;
  void write_register(unsigned number, std::uint32_t value) override;
  void idle_until(Cycle cycle) override { state_.cycle = std::max(state_.cycle, cycle); }

  bool stop_before(const DebugStops& stops) override;
  bool log_actions(ActionLog& log) override;
  void watch_stack(std::uint32_t mark) override { stack_mark_ = mark; }

 private:
  static constexpr unsigned kStackRegister = 29;

  enum class Exception : std::uint8_t {
    kInterrupt = 0,
    kLoadAddress = 4,
    kStoreAddress,
    kFetchBus,
    kDataBus,
    kSystemCall,
    kBreakpoint,
    kReserved,
    kNoCoprocessor,
    kOverflow
  };

  // The registers of coprocessor 0. An R3000 lacks those from kVector on.
  enum Control : std::uint8_t {
    kBadAddress = 8,
    kStatus = 12,
    kCause,
    kEpc,
    kVector = 16,
    kPageStart,
    kPageBytes,
    kOpenDevices,
    kControls
  };

  // Everything that a checkpoint holds.
  struct State {
    std::array<std::uint32_t, 32> r{};
    std::array<std::uint32_t, kControls> control{};
    std::uint32_t hi = 0;
    std::uint32_t lo = 0;
    std::uint32_t pc = 0;
    std::uint32_t next_pc = 0;
    bool in_delay_slot = false;
    Action::Kind jump_kind =
        Action::kPlain;  // of the jump before the delay slot, if actions are logged
    bool asleep = false;
    bool waits_on_bus = false;
    Cycle cycle{};
    Cycle result_ready{};  // the cycle in which a multiplication or a division is done
    std::uint64_t instructions = 0;
  };

  // These order the actions, and model exceptions and coprocessor 0. They are in plasma.cpp.
  bool act();
  bool act_watched();
  [[nodiscard]] bool is_at_a_stop() const;
  [[nodiscard]] bool in_user_mode() const { return (state_.control[kStatus] & 2) != 0; }
  [[nodiscard]] Cycle first_unmasked() const;
  [[nodiscard]] bool takes_interrupt() const;
  [[nodiscard]] std::optional<std::uint32_t> physical(std::uint32_t address, unsigned bytes) const;
  [[nodiscard]] std::optional<Word> fetch() const;
  [[nodiscard]] std::uint32_t read_control(unsigned index) const;
  bool raise(Exception exception, std::uint32_t address = 0);
  bool coprocessor(Word word);

  // These execute the other instructions, and are in plasma_instructions.cpp.
  bool execute(Word word);
  bool special(Word word);
  bool retire(std::uint64_t cycles = 1);
  bool result(unsigned target, std::uint32_t value);
  bool sum(Word word, unsigned target, std::uint32_t value);
  bool checked(unsigned target, std::int64_t value);
  bool jump(std::uint32_t target, unsigned link = 0);
  bool branch(Word word, bool taken, unsigned link = 0);
  bool multiply_or_divide(Word word);
  bool move_result(unsigned target, std::uint32_t value);
  bool access(Word word);
  bool access_device(Word word, std::uint32_t address);
  void access_ram(Word word, std::uint32_t address);

  CoreHost& host_;
  CoreMemory& memory_;
  bool is_timed_;
  unsigned wait_cycles_;
  bool ahead_ = false;
  const DebugStops* stops_ = nullptr;
  std::uint64_t breakpoint_filter_ =
      0;  // a bit for each breakpoint, by its word's address modulo 64
  ActionLog* log_ = nullptr;
  std::uint32_t stack_mark_ = 0;
  std::array<Cycle, kInterruptLines> pending_from_{kNever, kNever, kNever};
  State state_;
  State checkpoint_;
};

}  // namespace nocvp::mips
