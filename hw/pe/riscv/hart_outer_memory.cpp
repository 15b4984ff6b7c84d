// This file holds the fetches, the atomics and the cache operations of a Hart beyond its RAM.

#include "hw/memory/ahead_port.h"
#include "hw/memory/memory_registers.h"
#include "hw/pe/riscv/hart.h"

namespace nocvp::riscv {

static_assert(raw(Operation::kAmoMaxu) - raw(Operation::kLr) == raw(AtomicOperation::kMaxUnsigned));

bool Hart::may_fetch_outer(std::uint32_t address, Privilege privilege) const {
  return state_.csrs.pmp()
      .allowed_around(address, Access::kFetch, privilege, {address, 2})
      .contains(address, 2);
}

std::optional<std::uint16_t> Hart::peek_half(std::uint32_t address, Privilege privilege) const {
  return may_fetch_outer(address, privilege) ? host_.peek_code(address) : std::nullopt;
}

bool Hart::execute_outer_code_ahead() {
  const std::uint32_t address = state_.pc;
  std::uint32_t bits = 0;
  unsigned bytes = 0;
  for (; bytes < (is_compressed(bits) ? 2 : 4); bytes += 2) {
    const unsigned char* const half = port_->peek_code(address + bytes);
    if (half == nullptr || !may_fetch_outer(address + bytes, state_.csrs.privilege())) {
      return false;
    }
    bits |= static_cast<std::uint32_t>(half[0] | half[1] << 8) << (8 * bytes);
  }
  if (!execute(decode(bits, isa_))) {
    return false;
  }
  port_->enter_line(address);
  port_->enter_line(address + bytes - 2);
  port_->count_fetches(port_->is_cached_code(address) ? 1 : 0);
  return true;
}

bool Hart::execute_outer_code() {
  if (ahead_) {
    return port_ != nullptr && !state_.waits_on_bus && execute_outer_code_ahead();
  }
  if (!state_.waits_on_bus) {
    state_.fetched_bits = state_.fetched_bytes = 0;
  }
  std::uint64_t delay_cycles = 0;
  while (state_.fetched_bytes < (is_compressed(state_.fetched_bits) ? 2 : 4)) {
    const std::uint32_t address = state_.pc + state_.fetched_bytes;
    CoreHost::DeviceReply reply{may_fetch_outer(address, state_.csrs.privilege()),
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
    if (port_ == nullptr || !port_->is_fetched_freely(address)) {
      state_.fetched_address = address & ~3U;
      state_.fetched_word = reply.value;
    }
    state_.fetched_bits |= (reply.value >> (8 * (address & 2)) & 0xffff)
                           << (8 * state_.fetched_bytes);
    state_.fetched_bytes += 2;
    const bool is_whole = state_.fetched_bytes == 4 || is_compressed(state_.fetched_bits);
    if (is_whole && port_ != nullptr && port_->is_cached_code(state_.pc)) {
      port_->count_fetch_in_step();
    }
  }
  // A region's wait states come before the instruction, which then begins as after any other stall.
  state_.cycle += delay_cycles;
  state_.waits_on_bus = delay_cycles != 0;
  return state_.waits_on_bus || execute(decode(state_.fetched_bits, isa_));
}

// The hart's own reservation lets a trap make a store-conditional fail, with no request.
bool Hart::outer_atomic(const Instruction& instruction) {
  if (ahead_) {
    return false;
  }
  const Operation operation = instruction.operation;
  const std::uint32_t address = state_.x[instruction.rs1];
  CoreHost::DeviceReply reply{true};
  std::uint64_t result = 1;
  if (!has_outer_memory_ || operation != Operation::kSc || state_.reservation == address) {
    const auto asked = static_cast<AtomicOperation>(raw(operation) - raw(Operation::kLr));
    result = state_.x[instruction.rs2];
    reply = instruction.is_double ? host_.operate_on_doubleword(address, asked, result)
                                  : host_.operate_on(address, asked, result);
    result = instruction.is_double ? result : as_signed(reply.value);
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
  state_.x[instruction.rd] = isa_.truncated(result);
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
  const std::uint64_t address = state_.x[instruction.rs1];
  const CoreHost::DeviceReply reply =
      address >> 32 == 0 ? host_.store_device(kCacheControlRange.base + offset, address, 4)
                         : CoreHost::DeviceReply{};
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
