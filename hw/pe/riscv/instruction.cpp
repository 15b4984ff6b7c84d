#include "hw/pe/riscv/instruction.h"

#include <array>

#include "hw/pe/riscv/arithmetic.h"
#include "hw/pe/riscv/encodings.h"

namespace nocvp::riscv {
namespace {

using Op = Operation;
constexpr Operation kBad = Op::kIllegal;

// Returns bits `high` down to `low`, placed at bit `at`.
constexpr std::uint32_t field(std::uint32_t bits, unsigned high, unsigned low, unsigned at = 0) {
  return ((bits >> low) & ((1U << (high - low + 1)) - 1)) << at;
}

constexpr std::uint32_t sign_extend(std::uint32_t value, unsigned width) {
  const std::uint32_t sign = 1U << (width - 1);
  return (value ^ sign) - sign;
}

Instruction make(Operation operation, std::uint32_t rd, std::uint32_t rs1, std::uint32_t rs2,
                 std::uint32_t immediate) {
  const bool has_float_rd = is_between(operation, Op::kFadd, Op::kFmvFromInteger) ||
                            is_between(operation, Op::kFlw, Op::kFld);
  Instruction instruction{
      operation, static_cast<std::uint8_t>(rd == 0 && !has_float_rd ? kDiscardRegister : rd),
      static_cast<std::uint8_t>(rs1), static_cast<std::uint8_t>(rs2), immediate};
  if (is_float_access(operation)) {
    instruction.extension = access_bytes(operation) == 8 ? Extension::kD : Extension::kF;
  }
  return instruction;
}

std::uint32_t immediate_of(const Encoding& encoding, std::uint32_t bits) {
  switch (encoding.layout) {
    case Layout::kImmediate:
      return is_csr(encoding.operation) ? field(bits, 31, 20)
                                        : sign_extend(field(bits, 31, 20), 12);
    case Layout::kShift:
    case Layout::kShiftWord: return field(bits, 25, 20);
    case Layout::kUpper: return field(bits, 31, 12, 12);
    case Layout::kStore: return sign_extend(field(bits, 31, 25, 5) | field(bits, 11, 7), 12);
    case Layout::kBranch:
      return sign_extend(field(bits, 31, 31, 12) | field(bits, 7, 7, 11) | field(bits, 30, 25, 5) |
                             field(bits, 11, 8, 1),
                         13);
    case Layout::kJump:
      return sign_extend(field(bits, 31, 31, 20) | field(bits, 19, 12, 12) |
                             field(bits, 20, 20, 11) | field(bits, 30, 21, 1),
                         21);
    case Layout::kFused: return field(bits, 31, 27);
    default: return 0;
  }
}

Instruction decode_full(std::uint32_t bits, unsigned xlen) {
  const Encoding* const encoding = find_encoding(bits, xlen);
  if (encoding == nullptr) {
    return {};
  }
  const Layout layout = encoding->layout;
  const Operation operation = encoding->operation;
  const bool has_rd =
      layout != Layout::kStore && layout != Layout::kBranch && layout != Layout::kFence;
  const bool has_rs1 =
      layout != Layout::kUpper && layout != Layout::kJump && layout != Layout::kFence;
  Instruction instruction =
      make(operation, has_rd ? field(bits, 11, 7) : 0, has_rs1 ? field(bits, 19, 15) : 0,
           field(bits, 24, 20), immediate_of(*encoding, bits));
  instruction.extension = encoding->extension;
  instruction.is_double = is_atomic(operation)
                              ? field(bits, 12, 12) != 0
                              : is_float_arithmetic(operation) && field(bits, 25, 25) != 0;
  if (layout == Layout::kRounded || layout == Layout::kRoundedOne || layout == Layout::kFused) {
    instruction.rounding = field(bits, 14, 12);
  }
  return instruction;
}

// Returns the load or the store that the three upper bits of a compressed instruction stand for.
Operation compressed_access(std::uint32_t bits, unsigned xlen) {
  constexpr std::array kNarrow{kBad, Op::kFld, Op::kLw, Op::kFlw,
                               kBad, Op::kFsd, Op::kSw, Op::kFsw};
  constexpr std::array kWide{kBad, Op::kFld, Op::kLw, Op::kLd, kBad, Op::kFsd, Op::kSw, Op::kSd};
  return (xlen == 64 ? kWide : kNarrow)[field(bits, 15, 13)];
}

// A compressed instruction names the registers x8 to x15 with three bits.
constexpr std::uint32_t short_register(std::uint32_t bits, unsigned low) {
  return 8 + field(bits, low + 2, low);
}

constexpr std::uint32_t small_immediate(std::uint32_t bits) {
  return sign_extend(field(bits, 12, 12, 5) | field(bits, 6, 2), 6);
}

Instruction decode_quadrant_0(std::uint32_t bits, unsigned xlen) {
  const std::uint32_t data = short_register(bits, 2);
  if (field(bits, 15, 13) == 0) {
    const std::uint32_t offset = field(bits, 12, 11, 4) | field(bits, 10, 7, 6) |
                                 field(bits, 6, 6, 2) | field(bits, 5, 5, 3);
    return make(offset == 0 ? kBad : Op::kAddi, data, kStackPointer, 0, offset);
  }
  const Operation access = compressed_access(bits, xlen);
  const std::uint32_t offset =
      field(bits, 12, 10, 3) | field(bits, 5, 5, 6) |
      (access_bytes(access) == 8 ? field(bits, 6, 6, 7) : field(bits, 6, 6, 2));
  return make(access, is_load(access) ? data : 0, short_register(bits, 7), data, offset);
}

// A shift by 32 or more is reserved in RV32.
Instruction short_shift(Operation operation, std::uint32_t rd, std::uint32_t bits, unsigned xlen) {
  const std::uint32_t distance = small_immediate(bits) % 64;
  return make(distance < xlen ? operation : kBad, rd, rd, 0, distance);
}

Instruction decode_short_arithmetic(std::uint32_t bits, unsigned xlen) {
  constexpr std::array kOperations{Op::kSub,  Op::kXor,  Op::kOr, Op::kAnd,
                                   Op::kSubw, Op::kAddw, kBad,    kBad};
  const std::uint32_t rd = short_register(bits, 7);
  const std::uint32_t index = field(bits, 12, 12, 2) | field(bits, 6, 5);
  switch (field(bits, 11, 10)) {
    case 0: return short_shift(Op::kSrli, rd, bits, xlen);
    case 1: return short_shift(Op::kSrai, rd, bits, xlen);
    case 2: return make(Op::kAndi, rd, rd, 0, small_immediate(bits));
    default:
      return make(index < 4 || xlen == 64 ? kOperations[index] : kBad, rd, rd,
                  short_register(bits, 2), 0);
  }
}

Instruction decode_quadrant_1(std::uint32_t bits, unsigned xlen) {
  const std::uint32_t rd = field(bits, 11, 7);
  const std::uint32_t immediate = small_immediate(bits);
  const std::uint32_t jump =
      sign_extend(field(bits, 12, 12, 11) | field(bits, 11, 11, 4) | field(bits, 10, 9, 8) |
                      field(bits, 8, 8, 10) | field(bits, 7, 7, 6) | field(bits, 6, 6, 7) |
                      field(bits, 5, 3, 1) | field(bits, 2, 2, 5),
                  12);
  const std::uint32_t branch =
      sign_extend(field(bits, 12, 12, 8) | field(bits, 11, 10, 3) | field(bits, 6, 5, 6) |
                      field(bits, 4, 3, 1) | field(bits, 2, 2, 5),
                  9);
  const std::uint32_t stack_step =
      sign_extend(field(bits, 12, 12, 9) | field(bits, 6, 6, 4) | field(bits, 5, 5, 6) |
                      field(bits, 4, 3, 7) | field(bits, 2, 2, 5),
                  10);
  switch (field(bits, 15, 13)) {
    case 0: return make(Op::kAddi, rd, rd, 0, immediate);
    case 1:
      return xlen == 64 ? make(rd == 0 ? kBad : Op::kAddiw, rd, rd, 0, immediate)
                        : make(Op::kJal, kLinkRegister, 0, 0, jump);
    case 2: return make(Op::kAddi, rd, 0, 0, immediate);
    case 3:
      if (immediate == 0) {
        return {};
      }
      return rd == kStackPointer ? make(Op::kAddi, rd, rd, 0, stack_step)
                                 : make(Op::kLui, rd, 0, 0, immediate << 12);
    case 4: return decode_short_arithmetic(bits, xlen);
    case 5: return make(Op::kJal, 0, 0, 0, jump);
    case 6: return make(Op::kBeq, 0, short_register(bits, 7), 0, branch);
    default: return make(Op::kBne, 0, short_register(bits, 7), 0, branch);
  }
}

Instruction decode_stack_access(std::uint32_t bits, unsigned xlen) {
  const Operation access = compressed_access(bits, xlen);
  const bool is_long = access_bytes(access) == 8;
  if (is_store(access)) {
    return make(access, 0, kStackPointer, field(bits, 6, 2),
                is_long ? field(bits, 12, 10, 3) | field(bits, 9, 7, 6)
                        : field(bits, 12, 9, 2) | field(bits, 8, 7, 6));
  }
  const std::uint32_t rd = field(bits, 11, 7);
  return make(rd == 0 && !is_float_access(access) ? kBad : access, rd, kStackPointer, 0,
              field(bits, 12, 12, 5) | (is_long ? field(bits, 6, 5, 3) | field(bits, 4, 2, 6)
                                                : field(bits, 6, 4, 2) | field(bits, 3, 2, 6)));
}

Instruction decode_quadrant_2(std::uint32_t bits, unsigned xlen) {
  const std::uint32_t rd = field(bits, 11, 7);
  const std::uint32_t rs2 = field(bits, 6, 2);
  const bool bit_12 = field(bits, 12, 12) != 0;
  switch (field(bits, 15, 13)) {
    case 0: return short_shift(Op::kSlli, rd, bits, xlen);
    case 4:
      if (rs2 != 0) {
        return make(Op::kAdd, rd, bit_12 ? rd : 0, rs2, 0);
      }
      if (rd == 0) {
        return make(bit_12 ? Op::kEbreak : kBad, 0, 0, 0, 0);
      }
      return make(Op::kJalr, bit_12 ? kLinkRegister : 0, rd, 0, 0);
    default: return decode_stack_access(bits, xlen);
  }
}

}  // namespace

Instruction decode(std::uint32_t bits, Isa isa) {
  Instruction instruction;
  switch (bits & 3) {
    case 0: instruction = decode_quadrant_0(bits, isa.xlen); break;
    case 1: instruction = decode_quadrant_1(bits, isa.xlen); break;
    case 2: instruction = decode_quadrant_2(bits, isa.xlen); break;
    default: instruction = decode_full(bits, isa.xlen); break;
  }
  if (!isa.has(instruction.extension) || (is_compressed(bits) && !isa.has(Extension::kC))) {
    instruction = {};
  }
  instruction.bits = is_compressed(bits) ? bits & 0xffff : bits;
  instruction.length = is_compressed(bits) ? 2 : 4;
  return instruction;
}

}  // namespace nocvp::riscv
