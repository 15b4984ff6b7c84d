#include "hw/pe/riscv/hart.h"

#include <fmt/format.h>

#include <algorithm>

#include "hw/pe/riscv/disassembler.h"
#include "hw/pe/riscv/float_unit.h"
#include "hw/util/bits.h"

namespace nocvp::riscv {
namespace {

// The bit of each Interrupt in `mie` and `mip`, which is also its cause.
constexpr std::array<unsigned, kInterruptLines> kInterruptCodes{3, 7, 11};

const char* cause_name(std::uint32_t cause) {
  switch (cause) {
    case raw(Exception::kMisalignedFetch): return "instruction address misaligned";
    case raw(Exception::kFetchFault): return "instruction access fault";
    case raw(Exception::kIllegalInstruction): return "illegal instruction";
    case raw(Exception::kBreakpoint): return "breakpoint";
    case raw(Exception::kMisalignedLoad): return "load address misaligned";
    case raw(Exception::kLoadFault): return "load access fault";
    case raw(Exception::kMisalignedStore): return "store address misaligned";
    case raw(Exception::kStoreFault): return "store access fault";
    case raw(Exception::kUserCall): return "environment call (ecall) from user mode";
    case raw(Exception::kMachineCall): return "environment call (ecall) from machine mode";
    case kInterruptCause | kInterruptCodes[raw(Interrupt::kSoftware)]: return "software interrupt";
    case kInterruptCause | kInterruptCodes[raw(Interrupt::kTimer)]: return "timer interrupt";
    default: return "external interrupt";
  }
}

Isa isa_named(std::string_view name) { return parse_isa(name).value_or(ParsedIsa{}).isa; }

// The second name stands for every ISA string that no core has registered.
const bool kHartRegistered =
    CoreRegistry::add<Hart>("rv32imac") && CoreRegistry::add<Hart>(kAutomaticIsa);

}  // namespace

Hart::Hart(const CoreSetup& setup)
    : host_(setup.host),
      memory_(setup.memory),
      tohost_(setup.tohost),
      hart_id_(setup.hart_id),
      has_outer_memory_(setup.has_outer_memory),
      port_(setup.ahead_port),
      isa_(isa_named(setup.isa)),
      outer_timing_(setup.timing == CoreTiming::kPipeline ? ibex_timing(setup.latencies)
                                                          : Timing{}),
      timing_(outer_timing_.with_wait_cycles(setup.wait_cycles)),
      engine_(setup.memory, timing_, isa_, port_) {
  state_.pc = setup.entry;
  // Without D the registers hold only singles, so their zeros must count as such.
  state_.f.fill(isa_.has(Extension::kD) ? 0 : boxed(std::uint32_t{0}));
  if (tohost_) {
    memory_.watch_always(*tohost_);
    memory_.watch_always(*tohost_ + 4);
  }
}

Cycle Hart::next_action() const {
  if (!state_.asleep) {
    return state_.cycle;
  }
  return std::max(state_.cycle,
                  after(first_pending(state_.csrs.wake_interrupts()), timing_.wake_cycles));
}

void Hart::step() {
  ahead_ = false;
  act();
}

void Hart::run_ahead(Cycle goal, Cycle limit) {
  ahead_ = true;
  goal = std::min(goal, limit);
  while (next_action() < goal) {
    // Blocks chain without a look at the time, so near a deadline they run one by one.
    const Cycle deadline = std::min(limit, interrupt_due());
    const bool block_fits = state_.cycle + BlockEngine::kBlockCycles < deadline;
    const bool goes_on =
        !state_.asleep && state_.cycle < deadline &&
        (block_fits ? engine_.run_blocks(std::min(goal, deadline - BlockEngine::kBlockCycles))
                    : engine_.run_block_before(deadline));
    if (!goes_on && !act()) {
      return;
    }
  }
}

void Hart::save_checkpoint() {
  static_cast<IntegerState&>(checkpoint_) = state_;
  if (isa_.has(Extension::kF)) {
    checkpoint_.f = state_.f;
  }
  protection_changed_since_checkpoint_ = false;
}

void Hart::restore_checkpoint() {
  state_ = checkpoint_;
  if (protection_changed_since_checkpoint_) {
    engine_.protection_changed();
  }
}

void Hart::snoop_write(AddressRange written) {
  if (state_.reservation && written.overlaps({*state_.reservation, isa_.xlen / 8})) {
    state_.reservation.reset();
  }
}

bool Hart::act_and_log() {
  const Cycle start = next_action();
  const Cycle ready = state_.cycle;
  const bool was_asleep = state_.asleep;
  const std::uint32_t address = state_.pc;
  const std::uint64_t retired = state_.instructions;
  action_kind_ = Action::kStall;
  if (!act_unlogged()) {
    return false;
  }
  if (was_asleep) {
    log_->add(ready, address, Action::kSleep);
  }
  if (action_kind_ == Action::kTrap || state_.instructions != retired) {
    log_->add(start, address, action_kind_, state_.x[kStackPointer]);
  } else if (!was_asleep) {
    log_->add(start, address, Action::kStall);
  }
  return true;
}

bool Hart::act_unlogged() {
  if (state_.asleep) {
    return wake_up();
  }
  if (!takes_interrupt()) {
    return execute();
  }
  const std::uint32_t enabled = state_.csrs.enabled_interrupts();
  const Cycle noticed = std::max(state_.cycle - state_.gap_cycles, first_pending(enabled));
  return take_interrupt(pending_in(state_.cycle - timing_.interrupt_delay_cycles) & enabled,
                        noticed + timing_.interrupt_entry_cycles);
}

bool Hart::wake_up() {
  const Cycle awake = next_action();
  const std::uint64_t slept_cycles = awake - state_.cycle;
  const std::uint32_t pending =
      pending_in(awake - timing_.wake_cycles) & state_.csrs.enabled_interrupts();
  if (pending == 0) {
    state_.cycle = awake;
  } else if (!take_interrupt(pending, awake + timing_.wake_entry_cycles)) {
    return false;
  }
  state_.slept_cycles += slept_cycles;
  state_.asleep = false;
  return true;
}

Cycle Hart::first_pending(std::uint32_t interrupts) const {
  Cycle first = kNever;
  for (unsigned line = 0; line < kInterruptLines; ++line) {
    if ((interrupts & bit(kInterruptCodes[line])) != 0) {
      first = std::min(first, pending_from_[line]);
    }
  }
  return first;
}

std::uint32_t Hart::pending_in(Cycle cycle) const {
  std::uint32_t pending = 0;
  for (unsigned line = 0; line < kInterruptLines; ++line) {
    pending |= pending_from_[line] <= cycle ? bit(kInterruptCodes[line]) : 0;
  }
  return pending;
}

// Returns the first cycle in which an interrupt is taken in place of an instruction.
Cycle Hart::interrupt_due() const {
  return after(first_pending(state_.csrs.enabled_interrupts()), timing_.interrupt_delay_cycles);
}

bool Hart::take_interrupt(std::uint32_t pending, Cycle handler_start) {
  unsigned code = 0;
  // The lines are listed in rising priority, so the last one that is pending wins.
  for (const Interrupt line : {Interrupt::kTimer, Interrupt::kSoftware, Interrupt::kExternal}) {
    code = (pending & bit(kInterruptCodes[raw(line)])) != 0 ? kInterruptCodes[raw(line)] : code;
  }
  if (!enter_trap(kInterruptCause | code, 0)) {
    return false;
  }
  state_.cycle = handler_start;
  state_.gap_cycles = 0;
  return true;
}

bool Hart::raise(Exception exception, std::uint64_t value) {
  if (!enter_trap(raw(exception), value)) {
    return false;
  }
  const bool data_fault = exception == Exception::kLoadFault || exception == Exception::kStoreFault;
  go_to(state_.pc, data_fault ? timing_.access_fault : timing_.trap);
  return true;
}

bool Hart::enter_trap(std::uint32_t cause, std::uint64_t value) {
  action_kind_ = Action::kTrap;
  if (!has_handler(cause)) {
    if (ahead_) {
      return false;
    }
    give_up(cause, value);
    return true;
  }
  const Privilege privilege = state_.csrs.privilege();
  const Privilege data_privilege = state_.csrs.data_privilege();
  state_.csrs.enter_trap(cause, state_.pc, value);
  state_.pc = state_.csrs.trap_vector(cause);
  state_.reservation.reset();
  if (privilege != Privilege::kMachine || data_privilege != Privilege::kMachine) {
    protection_changed();
  }
  return true;
}

// The hart stays at the instruction, and a debugger finds the trap in the CSRs.
void Hart::give_up(std::uint32_t cause, std::uint64_t value) {
  state_.csrs.note_trap(cause, state_.pc, value);
  UnhandledTrap trap{cause_name(cause), static_cast<std::uint32_t>(state_.pc), std::nullopt,
                     static_cast<std::uint32_t>(state_.x[kLinkRegister])};
  const bool has_address =
      cause == raw(Exception::kMisalignedFetch) ||
      (cause >= raw(Exception::kMisalignedLoad) && cause <= raw(Exception::kStoreFault));
  if (cause == raw(Exception::kIllegalInstruction)) {
    trap.detail = explain_illegal(value, isa_, state_.csrs);
  } else if (value >> 32 != 0) {
    trap.detail = fmt::format("the address is {:#x}, and a PE has none beyond 4 GiB", value);
  } else if (has_address) {
    trap.address = value;
  }
  host_.stop_on(trap);
}

// A trap has no handler if its vector holds no instruction, or if that instruction is what traps.
bool Hart::has_handler(std::uint32_t cause) const {
  const std::uint64_t vector = state_.csrs.trap_vector(cause);
  const std::optional<Instruction> first = fetch(vector, Privilege::kMachine);
  const bool traps_itself = (cause & kInterruptCause) == 0 && vector == state_.pc &&
                            state_.csrs.data_privilege() == Privilege::kMachine;
  return first && first->operation != Operation::kIllegal && !traps_itself;
}

bool Hart::may_fetch(std::uint64_t address, Privilege privilege) const {
  return memory_.range().contains(address) &&
         state_.csrs.pmp()
             .allowed_around(address, Access::kFetch, privilege, memory_.range())
             .contains(address, 2);
}

std::optional<Instruction> Hart::fetch(std::uint64_t address, Privilege privilege) const {
  if (is_outer_code(address)) {
    const std::optional<std::uint16_t> low = peek_half(address, privilege);
    const std::optional<std::uint16_t> high =
        low && !is_compressed(*low) ? peek_half(address + 2, privilege) : 0;
    return low && high ? std::optional(decode(std::uint32_t{*high} << 16 | *low, isa_))
                       : std::nullopt;
  }
  if (!may_fetch(address, privilege)) {
    return std::nullopt;
  }
  const std::uint32_t low = memory_.load<std::uint16_t>(address);
  if (is_compressed(low)) {
    return decode(low, isa_);
  }
  if (address % 4 != 0 && !may_fetch(address + 2, privilege)) {
    return std::nullopt;
  }
  return decode(memory_.load<std::uint32_t>(address), isa_);
}

void Hart::protection_changed() {
  engine_.protection_changed();
  protection_changed_since_checkpoint_ = true;
}

}  // namespace nocvp::riscv
