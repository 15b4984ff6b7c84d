// This file executes the instructions of a Hart that a block cannot.

#include "hw/pe/riscv/arithmetic.h"
#include "hw/pe/riscv/hart.h"
#include "hw/util/bits.h"

namespace nocvp::riscv {

bool Hart::execute() {
  if (ahead_ && stops_ != nullptr && stops_->breakpoints.count(pc()) != 0) {
    return false;
  }
  if (is_outer_code(state_.pc)) {
    return execute_outer_code();
  }
  const Privilege privilege = state_.csrs.privilege();
  if (state_.csrs.pmp().allows_everything(privilege) && memory_.range().contains(state_.pc, 4)) {
    const auto bits = memory_.load<std::uint32_t>(state_.pc);
    return execute(decoded_(is_compressed(bits) ? bits & 0xffff : bits));
  }
  const std::optional<Instruction> fetched = fetch(state_.pc, privilege);
  if (!fetched) {
    return raise(Exception::kFetchFault,
                 may_fetch(state_.pc, privilege) ? state_.pc + 2 : state_.pc);
  }
  return execute(*fetched);
}

bool Hart::execute(const Instruction& instruction) {
  const Operation operation = instruction.operation;
  if (ahead_ && stops_ != nullptr && stops_->watches(describe(instruction))) {
    return false;
  }
  action_kind_ = action_kind_of(instruction);
  if (has_outer_memory_ && (operation == Operation::kFenceI ||
                            is_between(operation, Operation::kCboInval, Operation::kCboFlush))) {
    return maintain_caches(instruction);
  }
  if (is_load(operation) || is_store(operation)) {
    return load_or_store(instruction);
  }
  if (is_plain(operation)) {
    return execute_plain(instruction);
  }
  if (is_atomic(operation)) {
    return atomic(instruction);
  }
  if (is_csr(operation)) {
    return access_csr(instruction);
  }
  switch (operation) {
    case Operation::kEcall:
      return raise(state_.csrs.privilege() == Privilege::kUser ? Exception::kUserCall
                                                               : Exception::kMachineCall);
    case Operation::kEbreak: return breakpoint(instruction);
    case Operation::kMret: return return_from_trap(instruction);
    case Operation::kWfi: return sleep(instruction);
    default: return raise(Exception::kIllegalInstruction, instruction.bits);
  }
}

bool Hart::execute_plain(const Instruction& instruction) {
  const Operation operation = instruction.operation;
  if (!isa_.has(Extension::kC) && is_between(operation, Operation::kJal, Operation::kBgeu)) {
    const std::uint64_t a = state_.x[instruction.rs1];
    const std::uint64_t b = state_.x[instruction.rs2];
    const bool is_taken =
        !is_branch(operation) || (isa_.is_64() ? Alu<std::uint64_t>::branch_taken(operation, a, b)
                                               : branch_taken(operation, a, b));
    const std::uint64_t target =
        (operation == Operation::kJalr ? a : state_.pc) + as_signed(instruction.immediate);
    if (is_taken && (target & 2) != 0) {
      return raise(Exception::kMisalignedFetch, isa_.truncated(target & ~bit(0)));
    }
  }
  if (const std::optional<std::uint32_t> stack_pointer = engine_.stack_beyond_mark(instruction)) {
    if (ahead_) {
      return false;
    }
    host_.stack_passed(*stack_pointer);
  }
  return engine_.run_one(instruction) || raise(Exception::kIllegalInstruction, instruction.bits);
}

CsrInputs Hart::csr_inputs() const {
  return {raw(state_.cycle) - state_.slept_cycles, state_.instructions, pending_in(state_.cycle),
          hart_id_};
}

bool Hart::access_csr(const Instruction& instruction) {
  const Operation operation = instruction.operation;
  const std::uint32_t number = instruction.immediate;
  const bool replaces = operation == Operation::kCsrrw || operation == Operation::kCsrrwi;
  const bool sets = operation == Operation::kCsrrs || operation == Operation::kCsrrsi;
  const bool writes = replaces || instruction.rs1 != 0;
  const std::uint64_t operand =
      operation >= Operation::kCsrrwi ? instruction.rs1 : state_.x[instruction.rs1];
  if (!state_.csrs.may_access(number, writes)) {
    return raise(Exception::kIllegalInstruction, instruction.bits);
  }
  std::optional<std::uint64_t> old = state_.csrs.read(number, csr_inputs());
  if (number == csr::kTime || number == csr::kTimeHigh) {
    if (ahead_) {
      return false;
    }
    std::uint64_t time = 0;
    transfer(Access::kLoad, kClintRange.base + kMtimeOffset + (number == csr::kTime ? 0 : 4),
             isa_.xlen / 8, time);
    old = time;
  }
  if (!old) {
    return raise(Exception::kIllegalInstruction, instruction.bits);
  }
  state_.x[instruction.rd] = *old;
  const bool flushes = writes && number != csr::kMscratch && number != csr::kMepc;
  retire(instruction, flushes ? timing_.csr_write : Cost{});
  const std::uint64_t changed = sets ? *old | operand : *old & ~operand;
  if (writes && state_.csrs.write(number, replaces ? operand : changed, csr_inputs())) {
    protection_changed();
  }
  return true;
}

bool Hart::breakpoint(const Instruction& instruction) {
  // Semihosting is an `ebreak` between `slli x0, x0, 31` and `srai x0, x0, 7`.
  const auto holds = [&](std::uint64_t address, std::uint32_t bits) {
    const std::optional<Instruction> found = fetch(address, Privilege::kMachine);
    return found && found->bits == bits;
  };
  const bool is_semihosting = instruction.length == 4 && holds(state_.pc - 4, 0x01f0'1013) &&
                              holds(state_.pc + 4, 0x4070'5013);
  if (!is_semihosting || state_.csrs.privilege() != Privilege::kMachine) {
    return raise(Exception::kBreakpoint, state_.pc);
  }
  if (ahead_) {
    return false;
  }
  constexpr unsigned kA0 = 10;
  state_.x[kA0] = isa_.truncated(as_signed(host_.semihost(state_.x[kA0], state_.x[kA0 + 1])));
  retire(instruction, timing_.trap);
  return true;
}

bool Hart::return_from_trap(const Instruction& instruction) {
  if (state_.csrs.privilege() != Privilege::kMachine) {
    return raise(Exception::kIllegalInstruction, instruction.bits);
  }
  go_to(state_.csrs.leave_trap(), timing_.trap);
  ++state_.instructions;
  state_.reservation.reset();
  if (state_.csrs.data_privilege() != Privilege::kMachine) {
    protection_changed();
  }
  return true;
}

bool Hart::sleep(const Instruction& instruction) {
  if (!state_.csrs.may_sleep()) {
    return raise(Exception::kIllegalInstruction, instruction.bits);
  }
  retire(instruction, {timing_.wfi_cycles, 0});
  state_.asleep = true;
  return true;
}

void Hart::retire(const Instruction& instruction, Cost cost, std::uint64_t delay_cycles) {
  state_.pc += instruction.length;
  state_.cycle += cost.busy + delay_cycles + cost.gap;
  state_.gap_cycles = cost.gap;
  ++state_.instructions;
}

void Hart::go_to(std::uint64_t target, Cost cost) {
  state_.pc = target;
  state_.gap_cycles = cost.gap + engine_.split_fetch_cycles(target);
  state_.cycle += cost.busy + state_.gap_cycles;
}

}  // namespace nocvp::riscv
