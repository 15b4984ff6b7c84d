#include "hw/pe/riscv/instruction.h"

#include <array>

namespace nocvp::riscv {
namespace {

using Op = Operation;
using ByFunct3 = std::array<Operation, 8>;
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
  return {operation, static_cast<std::uint8_t>(rd == 0 ? kDiscardRegister : rd),
          static_cast<std::uint8_t>(rs1), static_cast<std::uint8_t>(rs2), immediate};
}

Operation immediate_operation(std::uint32_t funct3, std::uint32_t funct7) {
  constexpr ByFunct3 kOperations{Op::kAddi, Op::kSlli, Op::kSlti, Op::kSltiu,
                                 Op::kXori, Op::kSrli, Op::kOri,  Op::kAndi};
  const Operation operation = kOperations[funct3];
  if ((operation != Op::kSlli && operation != Op::kSrli) || funct7 == 0) {
    return operation;
  }
  return operation == Op::kSrli && funct7 == 0x20 ? Op::kSrai : kBad;
}

Operation register_operation(std::uint32_t funct3, std::uint32_t funct7) {
  constexpr ByFunct3 kBase{Op::kAdd, Op::kSll, Op::kSlt, Op::kSltu,
                           Op::kXor, Op::kSrl, Op::kOr,  Op::kAnd};
  constexpr ByFunct3 kMultiply{Op::kMul, Op::kMulh, Op::kMulhsu, Op::kMulhu,
                               Op::kDiv, Op::kDivu, Op::kRem,    Op::kRemu};
  constexpr ByFunct3 kAlternate{Op::kSub, kBad, kBad, kBad, kBad, Op::kSra, kBad, kBad};
  switch (funct7) {
    case 0x00: return kBase[funct3];
    case 0x01: return kMultiply[funct3];
    case 0x20: return kAlternate[funct3];
    default: return kBad;
  }
}

Operation atomic_operation(std::uint32_t bits) {
  switch (field(bits, 31, 27)) {
    case 0x00: return Op::kAmoAdd;
    case 0x01: return Op::kAmoSwap;
    case 0x02: return field(bits, 24, 20) == 0 ? Op::kLr : kBad;
    case 0x03: return Op::kSc;
    case 0x04: return Op::kAmoXor;
    case 0x08: return Op::kAmoOr;
    case 0x0c: return Op::kAmoAnd;
    case 0x10: return Op::kAmoMin;
    case 0x14: return Op::kAmoMax;
    case 0x18: return Op::kAmoMinu;
    case 0x1c: return Op::kAmoMaxu;
    default: return kBad;
  }
}

Operation system_operation(std::uint32_t bits) {
  constexpr ByFunct3 kCsr{kBad, Op::kCsrrw,  Op::kCsrrs,  Op::kCsrrc,
                          kBad, Op::kCsrrwi, Op::kCsrrsi, Op::kCsrrci};
  switch (bits) {
    case 0x0000'0073: return Op::kEcall;
    case 0x0010'0073: return Op::kEbreak;
    case 0x3020'0073: return Op::kMret;
    case 0x1050'0073: return Op::kWfi;
    default: return kCsr[field(bits, 14, 12)];
  }
}

Instruction decode_full(std::uint32_t bits) {
  constexpr ByFunct3 kBranches{Op::kBeq, Op::kBne, kBad,      kBad,
                               Op::kBlt, Op::kBge, Op::kBltu, Op::kBgeu};
  constexpr ByFunct3 kLoads{Op::kLb, Op::kLh, Op::kLw, kBad, Op::kLbu, Op::kLhu, kBad, kBad};
  constexpr ByFunct3 kStores{Op::kSb, Op::kSh, Op::kSw, kBad, kBad, kBad, kBad, kBad};
  constexpr ByFunct3 kFences{Op::kFence, Op::kFenceI, kBad, kBad, kBad, kBad, kBad, kBad};
  const std::uint32_t rd = field(bits, 11, 7);
  const std::uint32_t rs1 = field(bits, 19, 15);
  const std::uint32_t rs2 = field(bits, 24, 20);
  const std::uint32_t funct3 = field(bits, 14, 12);
  const std::uint32_t funct7 = field(bits, 31, 25);
  const std::uint32_t immediate = sign_extend(field(bits, 31, 20), 12);
  switch (field(bits, 6, 0)) {
    case 0x03: return make(kLoads[funct3], rd, rs1, 0, immediate);
    case 0x0f:
      if (constexpr std::array kBlockOperations{Op::kCboInval, Op::kCboClean, Op::kCboFlush};
          funct3 == 2 && (bits >> 7 & 31) == 0 && bits >> 20 < kBlockOperations.size()) {
        return make(kBlockOperations[bits >> 20], 0, bits >> 15 & 31, 0, 0);
      }
      return make(kFences[funct3], 0, 0, 0, 0);
    case 0x13: return make(immediate_operation(funct3, funct7), rd, rs1, 0, immediate);
    case 0x17: return make(Op::kAuipc, rd, 0, 0, field(bits, 31, 12, 12));
    case 0x23: return make(kStores[funct3], 0, rs1, rs2, sign_extend(funct7 << 5 | rd, 12));
    case 0x2f: return make(funct3 == 2 ? atomic_operation(bits) : kBad, rd, rs1, rs2, 0);
    case 0x33: return make(register_operation(funct3, funct7), rd, rs1, rs2, 0);
    case 0x37: return make(Op::kLui, rd, 0, 0, field(bits, 31, 12, 12));
    case 0x63:
      return make(kBranches[funct3], 0, rs1, rs2,
                  sign_extend(field(bits, 31, 31, 12) | field(bits, 7, 7, 11) |
                                  field(bits, 30, 25, 5) | field(bits, 11, 8, 1),
                              13));
    case 0x67: return make(funct3 == 0 ? Op::kJalr : kBad, rd, rs1, 0, immediate);
    case 0x6f:
      return make(Op::kJal, rd, 0, 0,
                  sign_extend(field(bits, 31, 31, 20) | field(bits, 19, 12, 12) |
                                  field(bits, 20, 20, 11) | field(bits, 30, 21, 1),
                              21));
    case 0x73: return make(system_operation(bits), rd, rs1, 0, field(bits, 31, 20));
    default: return {};
  }
}

constexpr std::uint32_t kLinkRegister = 1;
constexpr std::uint32_t kStackPointer = 2;

// A compressed instruction names the registers x8 to x15 with three bits.
constexpr std::uint32_t short_register(std::uint32_t bits, unsigned low) {
  return 8 + field(bits, low + 2, low);
}

constexpr std::uint32_t small_immediate(std::uint32_t bits) {
  return sign_extend(field(bits, 12, 12, 5) | field(bits, 6, 2), 6);
}

Instruction decode_quadrant_0(std::uint32_t bits) {
  const std::uint32_t data = short_register(bits, 2);
  const std::uint32_t base = short_register(bits, 7);
  const std::uint32_t offset = field(bits, 12, 10, 3) | field(bits, 6, 6, 2) | field(bits, 5, 5, 6);
  const std::uint32_t stack_offset =
      field(bits, 12, 11, 4) | field(bits, 10, 7, 6) | field(bits, 6, 6, 2) | field(bits, 5, 5, 3);
  switch (field(bits, 15, 13)) {
    case 0: return make(stack_offset == 0 ? kBad : Op::kAddi, data, kStackPointer, 0, stack_offset);
    case 2: return make(Op::kLw, data, base, 0, offset);
    case 6: return make(Op::kSw, 0, base, data, offset);
    default: return {};
  }
}

Instruction decode_short_arithmetic(std::uint32_t bits) {
  constexpr std::array<Operation, 4> kOperations{Op::kSub, Op::kXor, Op::kOr, Op::kAnd};
  const std::uint32_t rd = short_register(bits, 7);
  const std::uint32_t kind = field(bits, 11, 10);
  if (kind == 2) {
    return make(Op::kAndi, rd, rd, 0, small_immediate(bits));
  }
  if (field(bits, 12, 12) != 0) {
    return {};
  }
  if (kind == 3) {
    return make(kOperations[field(bits, 6, 5)], rd, rd, short_register(bits, 2), 0);
  }
  return make(kind == 0 ? Op::kSrli : Op::kSrai, rd, rd, 0, field(bits, 6, 2));
}

Instruction decode_quadrant_1(std::uint32_t bits) {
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
    case 1: return make(Op::kJal, kLinkRegister, 0, 0, jump);
    case 2: return make(Op::kAddi, rd, 0, 0, immediate);
    case 3:
      if (immediate == 0) {
        return {};
      }
      return rd == kStackPointer ? make(Op::kAddi, rd, rd, 0, stack_step)
                                 : make(Op::kLui, rd, 0, 0, immediate << 12);
    case 4: return decode_short_arithmetic(bits);
    case 5: return make(Op::kJal, 0, 0, 0, jump);
    case 6: return make(Op::kBeq, 0, short_register(bits, 7), 0, branch);
    default: return make(Op::kBne, 0, short_register(bits, 7), 0, branch);
  }
}

Instruction decode_quadrant_2(std::uint32_t bits) {
  const std::uint32_t rd = field(bits, 11, 7);
  const std::uint32_t rs2 = field(bits, 6, 2);
  const bool bit_12 = field(bits, 12, 12) != 0;
  switch (field(bits, 15, 13)) {
    case 0: return make(bit_12 ? kBad : Op::kSlli, rd, rd, 0, rs2);
    case 2:
      return make(rd == 0 ? kBad : Op::kLw, rd, kStackPointer, 0,
                  field(bits, 12, 12, 5) | field(bits, 6, 4, 2) | field(bits, 3, 2, 6));
    case 4:
      if (rs2 != 0) {
        return make(Op::kAdd, rd, bit_12 ? rd : 0, rs2, 0);
      }
      if (rd == 0) {
        return make(bit_12 ? Op::kEbreak : kBad, 0, 0, 0, 0);
      }
      return make(Op::kJalr, bit_12 ? kLinkRegister : 0, rd, 0, 0);
    case 6:
      return make(Op::kSw, 0, kStackPointer, rs2, field(bits, 12, 9, 2) | field(bits, 8, 7, 6));
    default: return {};
  }
}

}  // namespace

Instruction decode(std::uint32_t bits) {
  Instruction instruction;
  switch (bits & 3) {
    case 0: instruction = decode_quadrant_0(bits); break;
    case 1: instruction = decode_quadrant_1(bits); break;
    case 2: instruction = decode_quadrant_2(bits); break;
    default: instruction = decode_full(bits); break;
  }
  instruction.bits = is_compressed(bits) ? bits & 0xffff : bits;
  instruction.length = is_compressed(bits) ? 2 : 4;
  return instruction;
}

}  // namespace nocvp::riscv
