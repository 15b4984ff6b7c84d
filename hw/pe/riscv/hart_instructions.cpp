// This file executes the instructions of a Hart that a block cannot.

#include "hw/pe/riscv/arithmetic.h"
#include "hw/pe/riscv/hart.h"

namespace nocvp::riscv {

bool Hart::execute() {
  if (is_outer_code(state_.pc)) {
    return execute_outer_code();
  }
  const Privilege privilege = state_.csrs.privilege();
  const std::optional<Instruction> fetched = fetch(state_.pc, privilege);
  if (!fetched) {
    return raise(Exception::kFetchFault,
                 may_fetch(state_.pc, privilege) ? state_.pc + 2 : state_.pc);
  }
  return execute(*fetched);
}

bool Hart::execute(const Instruction& instruction) {
  const Operation operation = instruction.operation;
  if (has_outer_memory_ && (operation == Operation::kFenceI ||
                            is_between(operation, Operation::kCboInval, Operation::kCboFlush))) {
    return maintain_caches(instruction);
  }
  if (is_load(operation)) {
    return load(instruction);
  }
  if (is_store(operation)) {
    return store(instruction);
  }
  if (is_plain(operation)) {
    engine_.run_one(instruction);
    return true;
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

bool Hart::may_access(std::uint32_t address, unsigned bytes, Access access) {
  const bool in_ram = memory_.range().contains(address);
  const AddressRange allowed =
      state_.csrs.pmp().allowed_around(address, access, state_.csrs.data_privilege(),
                                       in_ram ? memory_.range() : AddressRange{address, bytes});
  if (in_ram) {
    engine_.open_window(access, allowed);
  }
  return allowed.contains(address, bytes);
}

Cost Hart::access_cost(std::uint32_t address, unsigned bytes) const {
  const Timing& timing = memory_.range().contains(address) ? timing_ : outer_timing_;
  return crosses_word(address, bytes) ? timing.crossing_memory : timing.memory;
}

// Stalls the hart for a cycle if the device has not answered yet, and returns whether it did.
bool Hart::wait_on_bus(const CoreHost::DeviceReply& reply) {
  state_.waits_on_bus = reply.is_pending;
  if (reply.is_pending) {
    state_.cycle += 1;
    state_.gap_cycles = 0;
  }
  return reply.is_pending;
}

bool Hart::load(const Instruction& instruction) {
  const std::uint32_t address = state_.x[instruction.rs1] + instruction.immediate;
  const unsigned bytes = access_bytes(instruction.operation);
  CoreHost::DeviceReply reply{may_access(address, bytes, Access::kLoad)};
  if (reply.ok && memory_.range().contains(address)) {
    for (unsigned byte = 0; byte < bytes; ++byte) {
      reply.value |= std::uint32_t{memory_.load<std::uint8_t>(address + byte)} << (8 * byte);
    }
  } else if (reply.ok) {
    if (ahead_) {
      return false;
    }
    reply = host_.load_device(address, bytes);
  }
  if (wait_on_bus(reply)) {
    return true;
  }
  if (!reply.ok) {
    return raise(Exception::kLoadFault, address);
  }
  state_.x[instruction.rd] = extend_loaded(instruction.operation, reply.value);
  retire(instruction, access_cost(address, bytes), reply.delay_cycles);
  return true;
}

bool Hart::store(const Instruction& instruction) {
  const std::uint32_t address = state_.x[instruction.rs1] + instruction.immediate;
  const std::uint32_t value = state_.x[instruction.rs2];
  const unsigned bytes = access_bytes(instruction.operation);
  CoreHost::DeviceReply reply{may_access(address, bytes, Access::kStore)};
  const bool in_ram = memory_.range().contains(address);
  if (reply.ok && ahead_ && (!in_ram || address == tohost_)) {
    return false;
  }
  if (reply.ok && in_ram) {
    memory_.store(address, value, bytes);
    if (address == tohost_) {
      host_.tohost_written();
    }
  } else if (reply.ok) {
    reply = host_.store_device(address, value, bytes);
  }
  if (wait_on_bus(reply)) {
    return true;
  }
  if (!reply.ok) {
    return raise(Exception::kStoreFault, address);
  }
  retire(instruction, access_cost(address, bytes), reply.delay_cycles);
  return true;
}

bool Hart::atomic(const Instruction& instruction) {
  const Operation operation = instruction.operation;
  const std::uint32_t address = state_.x[instruction.rs1];
  const std::uint32_t operand = state_.x[instruction.rs2];
  const bool only_loads = operation == Operation::kLr;
  if (address % 4 != 0) {
    return raise(only_loads ? Exception::kMisalignedLoad : Exception::kMisalignedStore, address);
  }
  if (!may_access(address, 4, only_loads ? Access::kLoad : Access::kStore)) {
    return raise(only_loads ? Exception::kLoadFault : Exception::kStoreFault, address);
  }
  if (!memory_.range().contains(address)) {
    return outer_atomic(instruction);
  }
  auto result = memory_.load<std::uint32_t>(address);
  Cost cost = timing_.memory;
  if (only_loads) {
    state_.reservation = address;
  } else if (operation == Operation::kSc) {
    result = state_.reservation == address ? 0 : 1;
    if (result == 0) {
      memory_.store(address, operand, 4);
    }
    state_.reservation.reset();
  } else {
    memory_.store(address, compute(operation, result, operand), 4);
    cost = timing_.atomic;
  }
  state_.x[instruction.rd] = result;
  retire(instruction, cost);
  return true;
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
  const std::uint32_t operand =
      operation >= Operation::kCsrrwi ? instruction.rs1 : state_.x[instruction.rs1];
  if (!state_.csrs.may_access(number, writes)) {
    return raise(Exception::kIllegalInstruction, instruction.bits);
  }
  std::optional<std::uint32_t> old = state_.csrs.read(number, csr_inputs());
  if (number == csr::kTime || number == csr::kTimeHigh) {
    if (ahead_) {
      return false;
    }
    const std::uint32_t half = number == csr::kTime ? 0 : 4;
    old = host_.load_device(kClintRange.base + kMtimeOffset + half, 4).value;
  }
  if (!old) {
    return raise(Exception::kIllegalInstruction, instruction.bits);
  }
  state_.x[instruction.rd] = *old;
  const bool flushes = writes && number != csr::kMscratch && number != csr::kMepc;
  retire(instruction, flushes ? timing_.csr_write : Cost{});
  const std::uint32_t changed = sets ? *old | operand : *old & ~operand;
  if (writes && state_.csrs.write(number, replaces ? operand : changed, csr_inputs())) {
    protection_changed();
  }
  return true;
}

bool Hart::breakpoint(const Instruction& instruction) {
  // Semihosting is an `ebreak` between `slli x0, x0, 31` and `srai x0, x0, 7`.
  const auto holds = [&](std::uint32_t address, std::uint32_t bits) {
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
  state_.x[kA0] = host_.semihost(state_.x[kA0], state_.x[kA0 + 1]);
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

void Hart::go_to(std::uint32_t target, Cost cost) {
  state_.pc = target;
  state_.gap_cycles = cost.gap + engine_.split_fetch_cycles(target);
  state_.cycle += cost.busy + state_.gap_cycles;
}

}  // namespace nocvp::riscv
