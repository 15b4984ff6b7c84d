#pragma once

#include <algorithm>
#include <cstdint>
#include <type_traits>

#include "hw/pe/riscv/instruction.h"

// What the integer instructions compute. `Word` is the unsigned type of a register.

namespace nocvp::riscv {

constexpr std::int64_t as_signed(std::uint32_t value) { return static_cast<std::int32_t>(value); }

template <class Word>
struct Alu {
  using Op = Operation;
  using Signed = std::make_signed_t<Word>;
  // These two hold any product.
  __extension__ using Long = std::conditional_t<sizeof(Word) == 4, std::int64_t, __int128>;
  __extension__ using UnsignedLong =
      std::conditional_t<sizeof(Word) == 4, std::uint64_t, unsigned __int128>;
  static constexpr unsigned kBits = 8 * sizeof(Word);

  // Returns the result of an instruction that only computes. `b` is the second register or the
  // immediate.
  static constexpr Word compute(Op operation, Word a, Word b) {
    if constexpr (kBits == 64) {
      if (const Op narrow = on_low_word(operation); narrow != Op::kIllegal) {
        return as_signed(Alu<std::uint32_t>::compute(narrow, a, b));
      }
    }
    if (is_bit_manipulation(operation)) {
      return manipulate_bits(operation, a, b);
    }
    if (is_between(operation, Op::kMul, Op::kRemu)) {
      return multiply_or_divide(operation, a, b);
    }
    switch (operation) {
      case Op::kAddi:
      case Op::kAdd:
      case Op::kAmoAdd: return a + b;
      case Op::kSub: return a - b;
      case Op::kSlti:
      case Op::kSlt: return is_less(a, b) ? 1 : 0;
      case Op::kSltiu:
      case Op::kSltu: return a < b ? 1 : 0;
      case Op::kXori:
      case Op::kXor:
      case Op::kAmoXor: return a ^ b;
      case Op::kOri:
      case Op::kOr:
      case Op::kAmoOr: return a | b;
      case Op::kAndi:
      case Op::kAnd:
      case Op::kAmoAnd: return a & b;
      case Op::kSlli:
      case Op::kSll: return a << (b % kBits);
      case Op::kSrli:
      case Op::kSrl: return a >> (b % kBits);
      case Op::kSrai:
      case Op::kSra: return static_cast<Signed>(a) >> (b % kBits);
      case Op::kAmoMin: return manipulate_bits(Op::kMin, a, b);
      case Op::kAmoMax: return manipulate_bits(Op::kMax, a, b);
      case Op::kAmoMinu: return std::min(a, b);
      case Op::kAmoMaxu: return std::max(a, b);
      default: return b;  // lui, amoswap and sc pass their operand on
    }
  }

  static constexpr bool branch_taken(Op operation, Word a, Word b) {
    switch (operation) {
      case Op::kBeq: return a == b;
      case Op::kBne: return a != b;
      case Op::kBlt: return is_less(a, b);
      case Op::kBge: return !is_less(a, b);
      case Op::kBltu: return a < b;
      default: return a >= b;
    }
  }

  // `value` holds the bytes that a load has read, and zeros above them.
  static constexpr Word extend_loaded(Op operation, Word value) {
    switch (operation) {
      case Op::kLb: return static_cast<Word>(static_cast<std::int8_t>(value));
      case Op::kLh: return static_cast<Word>(static_cast<std::int16_t>(value));
      case Op::kLw: return static_cast<Word>(static_cast<std::int32_t>(value));
      default: return value;
    }
  }

 private:
  static constexpr bool is_less(Word a, Word b) {
    return static_cast<Signed>(a) < static_cast<Signed>(b);
  }

  // Returns the RV32 operation whose result an operation of RV64 extends, or kIllegal.
  static constexpr Op on_low_word(Op operation) {
    switch (operation) {
      case Op::kAddiw:
      case Op::kAddw: return Op::kAdd;
      case Op::kSubw: return Op::kSub;
      case Op::kSlliw:
      case Op::kSllw: return Op::kSll;
      case Op::kSrliw:
      case Op::kSrlw: return Op::kSrl;
      case Op::kSraiw:
      case Op::kSraw: return Op::kSra;
      case Op::kRoriw:
      case Op::kRorw: return Op::kRor;
      case Op::kRolw: return Op::kRol;
      case Op::kClzw: return Op::kClz;
      case Op::kCtzw: return Op::kCtz;
      case Op::kCpopw: return Op::kCpop;
      case Op::kMulw: return Op::kMul;
      case Op::kDivw: return Op::kDiv;
      case Op::kDivuw: return Op::kDivu;
      case Op::kRemw: return Op::kRem;
      case Op::kRemuw: return Op::kRemu;
      default: return Op::kIllegal;
    }
  }

  static constexpr Word multiply_or_divide(Op operation, Word a, Word b) {
    constexpr Word kMinusOne = ~Word{0};
    const auto left = static_cast<Signed>(a);
    const auto right = static_cast<Signed>(b);
    if (is_divide(operation) && b == 0) {
      return operation == Op::kDiv || operation == Op::kDivu ? kMinusOne : a;
    }
    switch (operation) {
      case Op::kMul: return a * b;
      case Op::kMulh: return (Long{left} * right) >> kBits;
      case Op::kMulhsu: return (Long{left} * Long{b}) >> kBits;
      case Op::kMulhu: return (UnsignedLong{a} * b) >> kBits;
      // The host would trap on the least number divided by -1.
      case Op::kDiv: return b == kMinusOne ? 0 - a : static_cast<Word>(left / right);
      case Op::kRem: return b == kMinusOne ? 0 : static_cast<Word>(left % right);
      case Op::kDivu: return a / b;
      default: return a % b;
    }
  }

  static constexpr Word rotated_right(Word value, Word distance) {
    return value >> (distance % kBits) | value << ((0 - distance) % kBits);
  }

  // Sets all bits of each byte that has any.
  static constexpr Word filled_bytes(Word value) {
    constexpr Word kLowBits = ~Word{0} / 0xff * 0x7f;
    return ((((value & kLowBits) + kLowBits) | value) & ~kLowBits) / 0x80 * 0xff;
  }

  static constexpr Word manipulate_bits(Op operation, Word a, Word b) {
    const Word low = static_cast<std::uint32_t>(a);
    const Word chosen = Word{1} << (b % kBits);
    switch (operation) {
      case Op::kSh1add: return (a << 1) + b;
      case Op::kSh2add: return (a << 2) + b;
      case Op::kSh3add: return (a << 3) + b;
      case Op::kAddUw: return low + b;
      case Op::kSh1addUw: return (low << 1) + b;
      case Op::kSh2addUw: return (low << 2) + b;
      case Op::kSh3addUw: return (low << 3) + b;
      case Op::kSlliUw: return low << (b % kBits);
      case Op::kAndn: return a & ~b;
      case Op::kOrn: return a | ~b;
      case Op::kXnor: return ~(a ^ b);
      case Op::kClz: return a == 0 ? kBits : __builtin_clzll(a) - (64 - kBits);
      case Op::kCtz: return a == 0 ? kBits : __builtin_ctzll(a);
      case Op::kCpop: return __builtin_popcountll(a);
      case Op::kMax: return is_less(a, b) ? b : a;
      case Op::kMin: return is_less(a, b) ? a : b;
      case Op::kMaxu: return std::max(a, b);
      case Op::kMinu: return std::min(a, b);
      case Op::kSextB: return extend_loaded(Op::kLb, a);
      case Op::kSextH: return extend_loaded(Op::kLh, a);
      case Op::kZextH: return a & 0xffff;
      case Op::kRol: return rotated_right(a, 0 - b);
      case Op::kRori:
      case Op::kRor: return rotated_right(a, b);
      case Op::kOrcB: return filled_bytes(a);
      case Op::kRev8: return __builtin_bswap64(a) >> (64 - kBits);
      case Op::kBclri:
      case Op::kBclr: return a & ~chosen;
      case Op::kBexti:
      case Op::kBext: return a >> (b % kBits) & 1;
      case Op::kBinvi:
      case Op::kBinv: return a ^ chosen;
      case Op::kBseti:
      case Op::kBset: return a | chosen;
      case Op::kCzeroEqz: return b == 0 ? 0 : a;
      default: return b == 0 ? a : 0;
    }
  }
};

// These three are the ALU of RV32.
constexpr std::uint32_t compute(Operation operation, std::uint32_t a, std::uint32_t b) {
  return Alu<std::uint32_t>::compute(operation, a, b);
}
constexpr bool branch_taken(Operation operation, std::uint32_t a, std::uint32_t b) {
  return Alu<std::uint32_t>::branch_taken(operation, a, b);
}
constexpr std::uint32_t extend_loaded(Operation operation, std::uint32_t value) {
  return Alu<std::uint32_t>::extend_loaded(operation, value);
}

constexpr unsigned access_bytes(Operation operation) {
  switch (operation) {
    case Operation::kLb:
    case Operation::kLbu:
    case Operation::kSb: return 1;
    case Operation::kLh:
    case Operation::kLhu:
    case Operation::kSh: return 2;
    case Operation::kLd:
    case Operation::kFld:
    case Operation::kSd:
    case Operation::kFsd: return 8;
    default: return 4;
  }
}

constexpr bool crosses_word(std::uint32_t address, unsigned bytes) {
  return address % 4 + bytes > 4;
}

}  // namespace nocvp::riscv
