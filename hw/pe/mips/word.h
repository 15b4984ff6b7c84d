#pragma once

#include <cstdint>

namespace nocvp::mips {

// clang-format off
enum Opcode : std::uint8_t {
  kSpecial, kRegimm, kJ, kJal, kBeq, kBne, kBlez, kBgtz,
  kAddi, kAddiu, kSlti, kSltiu, kAndi, kOri, kXori, kLui,
  kCop0, kCop1, kCop2, kCop3,
  kLb = 32, kLh, kLwl, kLw, kLbu, kLhu, kLwr,
  kSb = 40, kSh, kSwl, kSw, kSwr = 46,
};

enum Function : std::uint8_t {
  kSll, kSrl = 2, kSra, kSllv, kSrlv = 6, kSrav,
  kJr, kJalr, kSyscall = 12, kBreak,
  kMfhi = 16, kMthi, kMflo, kMtlo,
  kMult = 24, kMultu, kDiv, kDivu,
  kAdd = 32, kAddu, kSub, kSubu, kAnd, kOr, kXor, kNor, kSlt = 42, kSltu,
};
// clang-format on

inline constexpr std::uint32_t kRfe = 0x4200'0010;
inline constexpr std::uint32_t kWait = 0x4200'0020;

// An instruction and its fields.
struct Word {
  [[nodiscard]] unsigned opcode() const { return bits >> 26; }
  [[nodiscard]] unsigned rs() const { return bits >> 21 & 31; }
  [[nodiscard]] unsigned rt() const { return bits >> 16 & 31; }
  [[nodiscard]] unsigned rd() const { return bits >> 11 & 31; }
  [[nodiscard]] unsigned shift() const { return bits >> 6 & 31; }
  [[nodiscard]] unsigned function() const { return bits & 63; }
  [[nodiscard]] std::uint32_t immediate() const { return bits & 0xffff; }
  [[nodiscard]] std::int32_t offset() const { return static_cast<std::int16_t>(bits); }

  [[nodiscard]] std::uint32_t branch_target(std::uint32_t pc) const {
    return pc + 4 + 4 * offset();
  }
  [[nodiscard]] std::uint32_t jump_target(std::uint32_t pc) const {
    return ((pc + 4) & 0xf000'0000) | (bits & 0x03ff'ffff) << 2;
  }

  [[nodiscard]] bool is_load() const { return opcode() >= kLb && opcode() <= kLwr; }
  [[nodiscard]] bool is_store() const {
    return (opcode() >= kSb && opcode() <= kSw) || opcode() == kSwr;
  }
  // Returns whether a load or a store is lwl, lwr, swl or swr, which reach a part of the word that
  // their address is in.
  [[nodiscard]] bool is_partial() const { return opcode() % 4 == 2; }
  [[nodiscard]] unsigned access_bytes() const { return opcode() % 4 >= 2 ? 4 : opcode() % 4 + 1; }

  std::uint32_t bits = 0;
};

}  // namespace nocvp::mips
