#pragma once

#include <algorithm>
#include <cstdint>

#include "hw/pe/riscv/instruction.h"

namespace nocvp::riscv {

constexpr std::int64_t as_signed(std::uint32_t value) { return static_cast<std::int32_t>(value); }

// Returns the result of an instruction that only computes. `b` is the second register or the
// immediate.
constexpr std::uint32_t compute(Operation operation, std::uint32_t a, std::uint32_t b) {
  using Op = Operation;
  switch (operation) {
    case Op::kAddi:
    case Op::kAdd:
    case Op::kAmoAdd: return a + b;
    case Op::kSub: return a - b;
    case Op::kSlti:
    case Op::kSlt: return as_signed(a) < as_signed(b) ? 1 : 0;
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
    case Op::kSll: return a << (b % 32);
    case Op::kSrli:
    case Op::kSrl: return a >> (b % 32);
    case Op::kSrai:
    case Op::kSra: return static_cast<std::int32_t>(a) >> (b % 32);
    case Op::kMul: return a * b;
    case Op::kMulh: return (as_signed(a) * as_signed(b)) >> 32;
    case Op::kMulhsu: return (as_signed(a) * std::int64_t{b}) >> 32;
    case Op::kMulhu: return (std::uint64_t{a} * b) >> 32;
    // In 64 bits, -2^31 / -1 gives what the specification asks for.
    case Op::kDiv: return b == 0 ? -1 : as_signed(a) / as_signed(b);
    case Op::kDivu: return b == 0 ? ~0U : a / b;
    case Op::kRem: return b == 0 ? a : as_signed(a) % as_signed(b);
    case Op::kRemu: return b == 0 ? a : a % b;
    case Op::kAmoMin: return std::min(as_signed(a), as_signed(b));
    case Op::kAmoMax: return std::max(as_signed(a), as_signed(b));
    case Op::kAmoMinu: return std::min(a, b);
    case Op::kAmoMaxu: return std::max(a, b);
    default: return b;  // lui, amoswap and sc pass their operand on
  }
}

constexpr bool branch_taken(Operation operation, std::uint32_t a, std::uint32_t b) {
  switch (operation) {
    case Operation::kBeq: return a == b;
    case Operation::kBne: return a != b;
    case Operation::kBlt: return as_signed(a) < as_signed(b);
    case Operation::kBge: return as_signed(a) >= as_signed(b);
    case Operation::kBltu: return a < b;
    default: return a >= b;
  }
}

constexpr unsigned access_bytes(Operation operation) {
  switch (operation) {
    case Operation::kLb:
    case Operation::kLbu:
    case Operation::kSb: return 1;
    case Operation::kLh:
    case Operation::kLhu:
    case Operation::kSh: return 2;
    default: return 4;
  }
}

// `value` holds the bytes that a load has read, and zeros above them.
constexpr std::uint32_t extend_loaded(Operation operation, std::uint32_t value) {
  switch (operation) {
    case Operation::kLb: return static_cast<std::uint32_t>(static_cast<std::int8_t>(value));
    case Operation::kLh: return static_cast<std::uint32_t>(static_cast<std::int16_t>(value));
    default: return value;
  }
}

constexpr bool crosses_word(std::uint32_t address, unsigned bytes) {
  return address % 4 + bytes > 4;
}

}  // namespace nocvp::riscv
