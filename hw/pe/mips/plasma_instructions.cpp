// This file executes a Plasma's instructions, except those of coprocessor 0.

#include <algorithm>
#include <cstdlib>

#include "hw/pe/mips/plasma.h"

namespace nocvp::mips {
namespace {

constexpr unsigned kAccessCycles = 2;
constexpr unsigned kAllSteps = 32;

std::int64_t with_sign(std::uint32_t value) { return static_cast<std::int32_t>(value); }

// The multiplier takes a bit of its operand in each step, or four if they are all zero.
unsigned multiplier_steps(std::uint32_t operand) {
  constexpr unsigned kFewestSteps = 11;
  unsigned steps = 0;
  for (unsigned left = kAllSteps; left != 0; ++steps) {
    const unsigned taken = operand % 16 == 0 && left >= 4 ? 4 : 1;
    operand >>= taken;
    left -= taken;
  }
  return std::max(steps, kFewestSteps);
}

std::uint32_t extended(Word word, std::uint32_t value) {
  switch (word.opcode()) {
    case kLb: return static_cast<std::uint32_t>(static_cast<std::int32_t>(value << 24) >> 24);
    case kLh: return static_cast<std::uint32_t>(static_cast<std::int32_t>(value << 16) >> 16);
    default: return value & low_bits(8 * word.access_bytes());
  }
}

}  // namespace

bool Plasma::retire(std::uint64_t cycles) {
  state_.r[0] = 0;
  state_.pc = state_.next_pc;
  state_.next_pc += 4;
  state_.in_delay_slot = false;
  state_.cycle += cycles;
  ++state_.instructions;
  return true;
}

bool Plasma::result(unsigned target, std::uint32_t value) {
  state_.r[target] = value;
  return retire();
}

bool Plasma::sum(Word word, unsigned target, std::uint32_t value) {
  if (target == kStackRegister && value < stack_mark_ && word.rs() == kStackRegister &&
      state_.r[target] >= stack_mark_) {
    if (ahead_) {
      return false;
    }
    host_.stack_passed(value);
  }
  return result(target, value);
}

bool Plasma::checked(unsigned target, std::int64_t value) {
  return value == with_sign(value) ? result(target, value) : raise(Exception::kOverflow);
}

bool Plasma::jump(std::uint32_t target, unsigned link) {
  result(link, state_.pc + 8);
  state_.next_pc = target;
  state_.in_delay_slot = true;
  return true;
}

bool Plasma::branch(Word word, bool taken, unsigned link) {
  return jump(taken ? word.branch_target(state_.pc) : state_.next_pc + 4, link);
}

bool Plasma::execute(Word word) {
  const std::uint32_t source = state_.r[word.rs()];
  switch (word.opcode()) {
    case kSpecial: return special(word);
    case kRegimm:
      // These are bltz and bgez. Bit 4 of rt selects their forms that link.
      return (word.rt() & ~0x11U) != 0
                 ? raise(Exception::kReserved)
                 : branch(word, (with_sign(source) >= 0) == (word.rt() % 2 == 1),
                          word.rt() / 16 * 31);
    case kJ: return jump(word.jump_target(state_.pc));
    case kJal: return jump(word.jump_target(state_.pc), 31);
    case kBeq: return branch(word, source == state_.r[word.rt()]);
    case kBne: return branch(word, source != state_.r[word.rt()]);
    case kBlez: return branch(word, with_sign(source) <= 0);
    case kBgtz: return branch(word, with_sign(source) > 0);
    case kAddi: return checked(word.rt(), with_sign(source) + word.offset());
    case kAddiu: return sum(word, word.rt(), source + word.offset());
    case kSlti: return result(word.rt(), with_sign(source) < word.offset() ? 1 : 0);
    case kSltiu:
      return result(word.rt(), source < static_cast<std::uint32_t>(word.offset()) ? 1 : 0);
    case kAndi: return result(word.rt(), source & word.immediate());
    case kOri: return result(word.rt(), source | word.immediate());
    case kXori: return result(word.rt(), source ^ word.immediate());
    case kLui: return result(word.rt(), word.immediate() << 16);
    case kCop0:
    case kCop1:
    case kCop2:
    case kCop3: return coprocessor(word);
    default: return word.is_load() || word.is_store() ? access(word) : raise(Exception::kReserved);
  }
}

bool Plasma::special(Word word) {
  const std::uint32_t left = state_.r[word.rs()];
  const std::uint32_t right = state_.r[word.rt()];
  const unsigned target = word.rd();
  switch (word.function()) {
    case kSll: return result(target, right << word.shift());
    case kSrl: return result(target, right >> word.shift());
    case kSra: return result(target, with_sign(right) >> word.shift());
    case kSllv: return result(target, right << left % 32);
    case kSrlv: return result(target, right >> left % 32);
    case kSrav: return result(target, with_sign(right) >> left % 32);
    case kJr: return jump(left);
    case kJalr: return jump(left, word.rd());
    case kSyscall: return raise(Exception::kSystemCall);
    case kBreak: return raise(Exception::kBreakpoint);
    case kMfhi: return move_result(target, state_.hi);
    case kMflo: return move_result(target, state_.lo);
    case kMthi: state_.hi = left; return retire();
    case kMtlo: state_.lo = left; return retire();
    case kMult:
    case kMultu:
    case kDiv:
    case kDivu: return multiply_or_divide(word);
    case kAdd: return checked(target, with_sign(left) + with_sign(right));
    case kAddu: return sum(word, target, left + right);
    case kSub: return checked(target, with_sign(left) - with_sign(right));
    case kSubu: return sum(word, target, left - right);
    case kAnd: return result(target, left & right);
    case kOr: return result(target, left | right);
    case kXor: return result(target, left ^ right);
    case kNor: return result(target, ~(left | right));
    case kSlt: return result(target, with_sign(left) < with_sign(right) ? 1 : 0);
    case kSltu: return result(target, left < right ? 1 : 0);
    default: return raise(Exception::kReserved);
  }
}

bool Plasma::multiply_or_divide(Word word) {
  const bool is_signed = word.function() % 2 == 0;
  const std::int64_t left = is_signed ? with_sign(state_.r[word.rs()]) : state_.r[word.rs()];
  const std::int64_t right = is_signed ? with_sign(state_.r[word.rt()]) : state_.r[word.rt()];
  unsigned steps = kAllSteps;
  if (word.function() <= kMultu) {
    const std::uint64_t product =
        static_cast<std::uint64_t>(left) * static_cast<std::uint64_t>(right);
    state_.hi = half_of(product, true);
    state_.lo = half_of(product, false);
    steps = (left < 0) == (right < 0) ? multiplier_steps(std::abs(right)) : kAllSteps;
  } else {
    // MIPS leaves a division by zero undefined.
    state_.lo = right == 0 ? left : left / right;
    state_.hi = right == 0 ? 0 : left % right;
  }
  state_.result_ready = state_.cycle + (is_timed_ ? steps + 1 : 0);
  return retire();
}

bool Plasma::move_result(unsigned target, std::uint32_t value) {
  state_.cycle = std::max(state_.cycle, state_.result_ready);
  return result(target, value);
}

bool Plasma::access(Word word) {
  const std::uint32_t named = state_.r[word.rs()] + word.offset();
  const std::optional<std::uint32_t> address = physical(named, 1);
  if (!address || (!word.is_partial() && named % word.access_bytes() != 0)) {
    return raise(word.is_load() ? Exception::kLoadAddress : Exception::kStoreAddress, named);
  }
  if (!memory_.range().contains(*address)) {
    return access_device(word, *address);
  }
  access_ram(word, *address);
  return retire((is_timed_ ? kAccessCycles : 1) + wait_cycles_);
}

// A device's register is a number, so its bytes are not swapped as those of the RAM are.
bool Plasma::access_device(Word word, std::uint32_t address) {
  if (ahead_) {
    return false;
  }
  CoreHost::DeviceReply reply;
  if (!word.is_partial()) {
    reply = word.is_load() ? host_.load_device(address, word.access_bytes())
                           : host_.store_device(address, state_.r[word.rt()], word.access_bytes());
  }
  state_.waits_on_bus = reply.is_pending;
  if (reply.is_pending) {
    state_.cycle += 1;
    return true;
  }
  if (!reply.ok) {
    return raise(Exception::kDataBus, address);
  }
  if (word.is_load()) {
    state_.r[word.rt()] = extended(word, reply.value);
  }
  return retire((is_timed_ ? kAccessCycles : 1) + reply.delay_cycles);
}

// Every load and store works on the aligned word that holds the address. That word is big-endian.
void Plasma::access_ram(Word word, std::uint32_t address) {
  std::uint32_t& value = state_.r[word.rt()];
  const std::uint32_t old = __builtin_bswap32(memory_.load<std::uint32_t>(address & ~3U));
  const unsigned before = 8 * (address % 4);
  const unsigned behind = word.is_partial() ? 24 - before : 32 - before - 8 * word.access_bytes();
  const auto merged = [](std::uint32_t kept, std::uint32_t fresh, std::uint32_t mask) {
    return (kept & ~mask) | (fresh & mask);
  };
  const auto store = [&](std::uint32_t fresh, std::uint32_t mask) {
    memory_.store(address & ~3U, __builtin_bswap32(merged(old, fresh, mask)), 4);
  };
  switch (word.opcode()) {
    case kLwl: value = merged(value, old << before, ~0U << before); break;
    case kLwr: value = merged(value, old >> behind, ~0U >> behind); break;
    case kSwl: store(value >> before, ~0U >> before); break;
    case kSwr: store(value << behind, ~0U << behind); break;
    case kSb:
    case kSh:
    case kSw: store(value << behind, low_bits(8 * word.access_bytes()) << behind); break;
    default: value = extended(word, old >> behind);
  }
}

}  // namespace nocvp::mips
