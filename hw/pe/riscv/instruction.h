#pragma once

#include <cstdint>

#include "hw/pe/riscv/isa.h"

namespace nocvp::riscv {

// Compressed instructions decode to the operation that they stand for. An atomic or a
// floating-point operation has its width in Instruction::is_double.
enum class Operation : std::uint8_t {
  // clang-format off
  kLui, kAuipc,
  kClz, kCtz, kCpop, kClzw, kCtzw, kCpopw, kSextB, kSextH, kZextH, kOrcB, kRev8,
  kSlliUw, kRori, kRoriw, kBclri, kBexti, kBinvi, kBseti,
  kAddiw, kSlliw, kSrliw, kSraiw,
  kAddi, kSlti, kSltiu, kXori, kOri, kAndi, kSlli, kSrli, kSrai,
  kAdd, kSub, kSll, kSlt, kSltu, kXor, kSrl, kSra, kOr, kAnd,
  kAddw, kSubw, kSllw, kSrlw, kSraw,
  kSh1add, kSh2add, kSh3add, kAddUw, kSh1addUw, kSh2addUw, kSh3addUw,
  kAndn, kOrn, kXnor, kMax, kMaxu, kMin, kMinu, kRol, kRor, kRolw, kRorw,
  kBclr, kBext, kBinv, kBset, kCzeroEqz, kCzeroNez,
  kMulw, kMul, kMulh, kMulhsu, kMulhu, kDivw, kDivuw, kRemw, kRemuw, kDiv, kDivu, kRem, kRemu,
  kFadd, kFsub, kFmin, kFmax, kFmul, kFmadd, kFmsub, kFnmsub, kFnmadd, kFdiv, kFsqrt,
  kFsgnj, kFsgnjn, kFsgnjx, kFcvtFloat, kFcvtFromInteger, kFmvFromInteger,
  kFcvtToInteger, kFmvToInteger, kFeq, kFlt, kFle, kFclass,
  kFence, kFenceI, kJal, kJalr,
  kBeq, kBne, kBlt, kBge, kBltu, kBgeu,
  kLb, kLh, kLw, kLwu, kLd, kFlw, kFld, kLbu, kLhu, kSb, kSh, kSd, kFsw, kFsd, kSw,
  kLr, kSc, kAmoSwap, kAmoAdd, kAmoXor, kAmoAnd, kAmoOr, kAmoMin, kAmoMax, kAmoMinu, kAmoMaxu,
  kCsrrw, kCsrrs, kCsrrc, kCsrrwi, kCsrrsi, kCsrrci,
  kEcall, kEbreak, kMret, kWfi,
  kCboInval, kCboClean, kCboFlush,
  kIllegal,
  // clang-format on
};

constexpr bool is_between(Operation operation, Operation first, Operation last) {
  return first <= operation && operation <= last;
}
// These two return whether an operation computes an integer from rs1 and its immediate, or from rs1
// and rs2.
constexpr bool takes_immediate(Operation op) { return op <= Operation::kSrai; }
constexpr bool takes_registers(Operation op) {
  return is_between(op, Operation::kAdd, Operation::kRemu);
}
constexpr bool is_bit_manipulation(Operation op) {
  return is_between(op, Operation::kClz, Operation::kBseti) ||
         is_between(op, Operation::kSh1add, Operation::kCzeroNez);
}
constexpr bool is_divide(Operation op) {
  return is_between(op, Operation::kDivw, Operation::kRemu);
}
constexpr bool is_float_arithmetic(Operation op) {
  return is_between(op, Operation::kFadd, Operation::kFclass);
}
constexpr bool is_float_access(Operation op) {
  return is_between(op, Operation::kFlw, Operation::kFld) ||
         is_between(op, Operation::kFsw, Operation::kFsd);
}
// These two tell which registers a floating-point operation means by rs1 and by rd.
constexpr bool float_reads_integer(Operation op) {
  return op == Operation::kFcvtFromInteger || op == Operation::kFmvFromInteger;
}
constexpr bool float_gives_integer(Operation op) {
  return is_between(op, Operation::kFcvtToInteger, Operation::kFclass);
}
constexpr bool is_jump(Operation op) {
  return is_between(op, Operation::kFenceI, Operation::kJalr);
}
constexpr bool is_branch(Operation op) { return is_between(op, Operation::kBeq, Operation::kBgeu); }
constexpr bool is_load(Operation op) { return is_between(op, Operation::kLb, Operation::kLhu); }
constexpr bool is_store(Operation op) { return is_between(op, Operation::kSb, Operation::kSw); }
constexpr bool is_atomic(Operation op) {
  return is_between(op, Operation::kLr, Operation::kAmoMaxu);
}
constexpr bool is_csr(Operation op) {
  return is_between(op, Operation::kCsrrw, Operation::kCsrrci);
}
// Returns whether the operation can be part of a block of decoded instructions.
constexpr bool is_plain(Operation op) { return op <= Operation::kSw; }

// Writes to x0 go to this register instead, so that x0 stays zero without a test.
inline constexpr std::uint8_t kDiscardRegister = 32;
inline constexpr std::uint8_t kLinkRegister = 1;
inline constexpr std::uint8_t kStackPointer = 2;
// This value of an instruction's rounding mode stands for that of the register frm.
inline constexpr std::uint8_t kDynamicRounding = 7;

struct Instruction {
  Operation operation = Operation::kIllegal;
  std::uint8_t rd = kDiscardRegister;
  std::uint8_t rs1 = 0;         // a register, or the immediate of csrrwi, csrrsi and csrrci
  std::uint8_t rs2 = 0;         // a register, or for a conversion 0 to 3 for w, wu, l and lu
  std::uint32_t immediate = 0;  // the sign-extended immediate, the number of a CSR, or rs3
  std::uint32_t bits = 0;
  std::uint8_t length = 4;
  std::uint8_t rounding = 0;
  bool is_double = false;
  Extension extension = Extension::kBase;
};

constexpr bool is_compressed(std::uint32_t bits) { return (bits & 3) != 3; }

// The upper half of `bits` is ignored if the lower one is a compressed instruction. What the
// instruction set lacks decodes to kIllegal.
Instruction decode(std::uint32_t bits, Isa isa = {});

}  // namespace nocvp::riscv
