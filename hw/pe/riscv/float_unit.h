#pragma once

#include <cstdint>

#include "hw/ieee754/float_arithmetic.h"
#include "hw/pe/riscv/arithmetic.h"

namespace nocvp::riscv {

// A single lies in the lower half of its register, below a half of all ones.
constexpr std::uint64_t boxed(std::uint32_t single) { return 0xffff'ffff'0000'0000 | single; }
constexpr std::uint64_t boxed(std::uint64_t whole) { return whole; }

// The registers that a floating-point instruction reads, as they are.
struct FloatOperands {
  std::uint64_t first;  // an integer, if float_reads_integer()
  std::uint64_t second;
  std::uint64_t third;
  unsigned integer_kind;  // Instruction::rs2 of a conversion
};

// What the instructions of F and D compute. `Bits` is the unsigned type of the instruction's
// format.
template <class Bits>
struct FloatUnit {
  using Op = Operation;
  using Format = ieee754::Format<Bits>;

  // Returns the new value of rd, in 64 bits.
  static std::uint64_t compute(Op operation, const FloatOperands& in, ieee754::Status& status) {
    return float_gives_integer(operation) ? integer_result(operation, in, status)
                                          : boxed(float_result(operation, in, status));
  }

  // A single that is not boxed counts as a NaN.
  static Bits unboxed(std::uint64_t value) {
    return boxed(static_cast<Bits>(value)) == value ? static_cast<Bits>(value)
                                                    : Format::kCanonicalNan;
  }

 private:
  static constexpr Bits kSign = Format::kSign;

  static Bits float_result(Op operation, const FloatOperands& in, ieee754::Status& status) {
    const Bits a = unboxed(in.first);
    const Bits b = unboxed(in.second);
    const Bits c = unboxed(in.third);
    switch (operation) {
      case Op::kFadd: return Format::add(a, b, status);
      case Op::kFsub: return Format::add(a, b ^ kSign, status);
      case Op::kFmin: return Format::minimum(a, b, status);
      case Op::kFmax: return Format::maximum(a, b, status);
      case Op::kFmul: return Format::multiply(a, b, status);
      case Op::kFmadd: return Format::multiply_add(a, b, c, status);
      case Op::kFmsub: return Format::multiply_add(a, b, c ^ kSign, status);
      case Op::kFnmsub: return Format::multiply_add(a ^ kSign, b, c, status);
      case Op::kFnmadd: return Format::multiply_add(a ^ kSign, b, c ^ kSign, status);
      case Op::kFdiv: return Format::divide(a, b, status);
      case Op::kFsqrt: return Format::square_root(a, status);
      case Op::kFsgnj: return (a & ~kSign) | (b & kSign);
      case Op::kFsgnjn: return (a & ~kSign) | (~b & kSign);
      case Op::kFsgnjx: return a ^ (b & kSign);
      case Op::kFcvtFloat: return from_other_format(in.first, status);
      case Op::kFcvtFromInteger:
        return Format::from_integer(integer_operand(in), in.integer_kind % 2 == 0, status);
      default: return static_cast<Bits>(in.first);
    }
  }

  static std::uint64_t integer_result(Op operation, const FloatOperands& in,
                                      ieee754::Status& status) {
    const Bits a = unboxed(in.first);
    const Bits b = unboxed(in.second);
    const bool is_signed = in.integer_kind % 2 == 0;
    switch (operation) {
      case Op::kFcvtToInteger:
        return in.integer_kind < 2 ? as_signed(Format::to_integer(a, is_signed, 32, status))
                                   : Format::to_integer(a, is_signed, 64, status);
      case Op::kFmvToInteger: return sizeof(Bits) == 4 ? as_signed(in.first) : in.first;
      case Op::kFeq: return Format::equal(a, b, status) ? 1 : 0;
      case Op::kFlt: return Format::less(a, b, status) ? 1 : 0;
      case Op::kFle: return Format::less_or_equal(a, b, status) ? 1 : 0;
      default: return Format::classify(a);
    }
  }

  static Bits from_other_format(std::uint64_t value, ieee754::Status& status) {
    if constexpr (sizeof(Bits) == 4) {
      return ieee754::narrow(value, status);
    } else {
      return ieee754::widen(FloatUnit<std::uint32_t>::unboxed(value), status);
    }
  }

  static std::uint64_t integer_operand(const FloatOperands& in) {
    switch (in.integer_kind) {
      case 0: return as_signed(in.first);
      case 1: return static_cast<std::uint32_t>(in.first);
      default: return in.first;
    }
  }
};

}  // namespace nocvp::riscv
