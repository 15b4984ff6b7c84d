// This file holds the fetches, the atomics and the cache operations of a Hart beyond its RAM. None
// of them can be done ahead of the clock.

#include "hw/memory/memory_registers.h"
#include "hw/pe/riscv/hart.h"

namespace nocvp::riscv {

static_assert(raw(Operation::kAmoMaxu) - raw(Operation::kLr) == raw(AtomicOperation::kMaxUnsigned));

std::optional<std::uint16_t> Hart::peek_half(std::uint32_t address, Privilege privilege) const {
  const bool is_allowed = state_.csrs.pmp()
                              .allowed_around(address, Access::kFetch, privilege, {address, 2})
                              .contains(address, 2);
  return is_allowed ? host_.peek_code(address) : std::nullopt;
}

bool Hart::execute_outer_code() {
  if (ahead_) {
    return false;
  }
  if (!state_.waits_on_bus) {
    state_.fetched_bits = state_.fetched_bytes = 0;
  }
  std::uint64_t delay_cycles = 0;
  while (state_.fetched_bytes < (is_compressed(state_.fetched_bits) ? 2 : 4)) {
    const std::uint32_t address = state_.pc + state_.fetched_bytes;
    CoreHost::DeviceReply reply{
        state_.csrs.pmp()
            .allowed_around(address, Access::kFetch, state_.csrs.privilege(), {address, 2})
            .contains(address, 2),
        state_.fetched_word};
    if (reply.ok && state_.fetched_address != (address & ~3U)) {
      reply = host_.fetch_code(address & ~3U);
    }
    if (wait_on_bus(reply)) {
      return true;
    }
    if (!reply.ok) {
      return raise(Exception::kFetchFault, address);
    }
    delay_cycles += reply.delay_cycles;
    state_.fetched_address = address & ~3U;
    state_.fetched_word = reply.value;
    state_.fetched_bits |= (reply.value >> (8 * (address & 2)) & 0xffff)
                           << (8 * state_.fetched_bytes);
    state_.fetched_bytes += 2;
  }
  // A region's wait states come before the instruction, which then begins as after any other stall.
  state_.cycle += delay_cycles;
  state_.waits_on_bus = delay_cycles != 0;
  return state_.waits_on_bus || execute(decode(state_.fetched_bits));
}

// The hart's own reservation lets a trap make a store-conditional fail, with no request.
bool Hart::outer_atomic(const Instruction& instruction) {
  if (ahead_) {
    return false;
  }
  const Operation operation = instruction.operation;
  const std::uint32_t address = state_.x[instruction.rs1];
  CoreHost::DeviceReply reply{true, 1};
  if (!has_outer_memory_ || operation != Operation::kSc || state_.reservation == address) {
    reply = host_.operate_on(address,
                             static_cast<AtomicOperation>(raw(operation) - raw(Operation::kLr)),
                             state_.x[instruction.rs2]);
  }
  if (wait_on_bus(reply)) {
    return true;
  }
  if (!reply.ok) {
    return raise(operation == Operation::kLr ? Exception::kLoadFault : Exception::kStoreFault,
                 address);
  }
  if (operation == Operation::kLr) {
    state_.reservation = address;
  } else if (operation == Operation::kSc) {
    state_.reservation.reset();
  }
  state_.x[instruction.rd] = reply.value;
  retire(instruction, outer_timing_.memory);
  return true;
}

// Zicbom's operations are for machine mode, since no menvcfg opens them to user mode.
bool Hart::maintain_caches(const Instruction& instruction) {
  const bool is_fence = instruction.operation == Operation::kFenceI;
  if (!is_fence && state_.csrs.privilege() != Privilege::kMachine) {
    return raise(Exception::kIllegalInstruction, instruction.bits);
  }
  if (ahead_) {
    return false;
  }
  const std::uint32_t offset = is_fence
                                   ? std::uint32_t{CACHE_SYNC_CODE}
                                   : 4U * (raw(instruction.operation) - raw(Operation::kCboInval));
  const std::uint32_t address = state_.x[instruction.rs1];
  const CoreHost::DeviceReply reply =
      host_.store_device(kCacheControlRange.base + offset, address, 4);
  if (wait_on_bus(reply)) {
    return true;
  }
  if (!reply.ok) {
    return raise(Exception::kStoreFault, address);
  }
  if (is_fence) {
    state_.fetched_address.reset();
    engine_.run_one(instruction);
  } else {
    retire(instruction, outer_timing_.memory);
  }
  return true;
}

}  // namespace nocvp::riscv
