// This file holds the loads, stores and atomics of a Hart that a block cannot do.

#include "hw/memory/ahead_port.h"
#include "hw/pe/riscv/float_unit.h"
#include "hw/pe/riscv/hart.h"

namespace nocvp::riscv {

std::uint64_t Hart::address_of(const Instruction& instruction) const {
  return isa_.truncated(state_.x[instruction.rs1] + as_signed(instruction.immediate));
}

NextInstruction Hart::describe(const Instruction& instruction) const {
  const Operation operation = instruction.operation;
  const bool loads = is_load(operation) || (is_atomic(operation) && operation != Operation::kSc);
  const bool stores = is_store(operation) || (is_atomic(operation) && operation != Operation::kLr);
  const std::uint64_t address = address_of(instruction);
  if ((!loads && !stores) || !kAllAddresses.contains(address)) {
    return {instruction.bits, false, false, {}};
  }
  return {
      instruction.bits,
      loads,
      stores,
      {static_cast<std::uint32_t>(address), instruction.is_double ? 8 : access_bytes(operation)}};
}

bool Hart::may_access(std::uint64_t address, unsigned bytes, Access access) {
  if (address >> 32 != 0) {
    return false;
  }
  const auto start = static_cast<std::uint32_t>(address);
  const bool in_ram = memory_.range().contains(start);
  const bool has_window = in_ram || (port_ != nullptr && kAllAddresses.contains(start, bytes));
  const AddressRange beyond_ram = has_window ? kAllAddresses : AddressRange{start, bytes};
  const AddressRange allowed = state_.csrs.pmp().allowed_around(
      start, access, state_.csrs.data_privilege(), in_ram ? memory_.range() : beyond_ram);
  if (has_window) {
    engine_.open_window(access, allowed, start);
  }
  return allowed.contains(start, bytes);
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

std::optional<CoreHost::DeviceReply> Hart::transfer(Access access, std::uint32_t address,
                                                    unsigned bytes, std::uint64_t& value) {
  const bool writes = access == Access::kStore;
  if (memory_.range().contains(address)) {
    for (unsigned byte = 0; !writes && byte < bytes; ++byte) {
      value |= std::uint64_t{memory_.load<std::uint8_t>(address + byte)} << (8 * byte);
    }
    if (writes) {
      memory_.store(address, value, bytes);
    }
    return CoreHost::DeviceReply{true};
  }
  if (ahead_) {
    unsigned char* const place =
        port_ != nullptr && address % bytes == 0 ? port_->reach(address, bytes, writes) : nullptr;
    if (place == nullptr) {
      return std::nullopt;
    }
    writes ? std::memcpy(place, &value, bytes) : std::memcpy(&value, place, bytes);
    return CoreHost::DeviceReply{true};
  }
  if (bytes == 8) {
    return host_.access_doubleword(writes, address, value);
  }
  const CoreHost::DeviceReply reply =
      writes ? host_.store_device(address, value, bytes) : host_.load_device(address, bytes);
  value = reply.value;
  return reply;
}

bool Hart::load_or_store(const Instruction& instruction) {
  const Operation operation = instruction.operation;
  const bool is_float = is_float_access(operation);
  if (is_float && !state_.csrs.float_is_on()) {
    return raise(Exception::kIllegalInstruction, instruction.bits);
  }
  const bool writes = is_store(operation);
  const Access access = writes ? Access::kStore : Access::kLoad;
  const std::uint64_t address = address_of(instruction);
  const unsigned bytes = access_bytes(operation);
  const bool tells_host = writes && tohost_ && (address == *tohost_ || address == *tohost_ + 4);
  const std::uint64_t stored = is_float ? state_.f[instruction.rs2] : state_.x[instruction.rs2];
  std::uint64_t value = writes ? stored : 0;
  std::optional<CoreHost::DeviceReply> reply = CoreHost::DeviceReply{};
  if (may_access(address, bytes, access)) {
    reply = ahead_ && tells_host ? std::nullopt : transfer(access, address, bytes, value);
  }
  if (!reply || wait_on_bus(*reply)) {
    return reply.has_value();
  }
  if (!reply->ok) {
    return raise(writes ? Exception::kStoreFault : Exception::kLoadFault, address);
  }
  if (is_load(operation) && is_float) {
    state_.f[instruction.rd] = bytes == 4 ? boxed(static_cast<std::uint32_t>(value)) : value;
    state_.csrs.mark_float_dirty();
  } else if (is_load(operation)) {
    state_.x[instruction.rd] = isa_.truncated(Alu<std::uint64_t>::extend_loaded(operation, value));
  } else if (tells_host) {
    tohost_stored(address, bytes, state_.pc + instruction.length);
  }
  const Timing& timing = memory_.range().contains(address) ? timing_ : outer_timing_;
  retire(instruction, timing.access_cost(address, bytes, isa_), reply->delay_cycles);
  return true;
}

// Most programs store only the lower half of tohost, and the host acts on that at once. But for the
// console, the lower half is a letter, and would pass for an exit code.
void Hart::tohost_stored(std::uint32_t address, unsigned bytes, std::uint64_t next_pc) {
  const bool is_lower_half = address == tohost_;
  const bool was_waiting =
      std::exchange(state_.tohost_lacks_upper_half,
                    is_lower_half && bytes == 4 && console_request_follows(next_pc));
  if (is_lower_half ? !state_.tohost_lacks_upper_half : was_waiting) {
    host_.tohost_written();
  }
}

// Returns whether the next few instructions, in a straight line, store the console's number in the
// upper half of tohost.
bool Hart::console_request_follows(std::uint64_t address) const {
  constexpr unsigned kLookAhead = 12;
  auto x = state_.x;
  for (unsigned count = 0; count < kLookAhead; ++count) {
    const Instruction next = fetch(address, Privilege::kMachine).value_or(Instruction{});
    const Operation operation = next.operation;
    const auto a =
        static_cast<std::uint32_t>(operation == Operation::kAuipc ? address : x[next.rs1]);
    if (operation == Operation::kSw && a + next.immediate - 4 == tohost_) {
      return (x[next.rs2] >> 24 & 0xff) == kHtifConsole;
    }
    if (operation == Operation::kLw && memory_.range().contains(a + next.immediate, 4)) {
      x[next.rd] = memory_.load<std::uint32_t>(a + next.immediate);
    } else if (operation <= Operation::kRemu) {
      x[next.rd] = compute(operation == Operation::kAuipc ? Operation::kAdd : operation, a,
                           takes_immediate(operation) ? next.immediate : x[next.rs2]);
    } else if (!is_load(operation) && !is_store(operation) && operation != Operation::kFence) {
      break;
    }
    address += next.length;
  }
  return false;
}

bool Hart::atomic(const Instruction& instruction) {
  const Operation operation = instruction.operation;
  const std::uint64_t address = state_.x[instruction.rs1];
  const std::uint64_t operand = state_.x[instruction.rs2];
  const unsigned bytes = instruction.is_double ? 8 : 4;
  const bool only_loads = operation == Operation::kLr;
  if (address % bytes != 0) {
    return raise(only_loads ? Exception::kMisalignedLoad : Exception::kMisalignedStore, address);
  }
  if (!may_access(address, bytes, only_loads ? Access::kLoad : Access::kStore)) {
    return raise(only_loads ? Exception::kLoadFault : Exception::kStoreFault, address);
  }
  if (!memory_.range().contains(address)) {
    return outer_atomic(instruction);
  }
  std::uint64_t result = instruction.is_double ? memory_.load<std::uint64_t>(address)
                                               : as_signed(memory_.load<std::uint32_t>(address));
  Cost cost = timing_.memory;
  if (only_loads) {
    state_.reservation = address;
  } else if (operation == Operation::kSc) {
    result = state_.reservation == address ? 0 : 1;
    if (result == 0) {
      memory_.store(address, operand, bytes);
    }
    state_.reservation.reset();
  } else {
    memory_.store(address,
                  instruction.is_double ? Alu<std::uint64_t>::compute(operation, result, operand)
                                        : compute(operation, result, operand),
                  bytes);
    cost = timing_.atomic;
  }
  state_.x[instruction.rd] = isa_.truncated(result);
  retire(instruction, cost);
  return true;
}

}  // namespace nocvp::riscv
