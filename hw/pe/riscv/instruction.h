#pragma once

#include <cstdint>

namespace nocvp::riscv {

// Compressed instructions decode to the operation that they stand for.
enum class Operation : std::uint8_t {
  // clang-format off
  kLui, kAuipc,
  kAddi, kSlti, kSltiu, kXori, kOri, kAndi, kSlli, kSrli, kSrai,
  kAdd, kSub, kSll, kSlt, kSltu, kXor, kSrl, kSra, kOr, kAnd,
  kMul, kMulh, kMulhsu, kMulhu, kDiv, kDivu, kRem, kRemu,
  kFence, kFenceI, kJal, kJalr,
  kBeq, kBne, kBlt, kBge, kBltu, kBgeu,
  kLb, kLh, kLw, kLbu, kLhu, kSb, kSh, kSw,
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
constexpr bool is_divide(Operation op) { return is_between(op, Operation::kDiv, Operation::kRemu); }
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

struct Instruction {
  Operation operation = Operation::kIllegal;
  std::uint8_t rd = kDiscardRegister;
  std::uint8_t rs1 = 0;  // a register, or the immediate of csrrwi, csrrsi and csrrci
  std::uint8_t rs2 = 0;
  std::uint32_t immediate = 0;  // the sign-extended immediate, or the number of a CSR
  std::uint32_t bits = 0;
  std::uint8_t length = 4;
};

constexpr bool is_compressed(std::uint32_t bits) { return (bits & 3) != 3; }

// The upper half of `bits` is ignored if the lower one is a compressed instruction.
Instruction decode(std::uint32_t bits);

}  // namespace nocvp::riscv
