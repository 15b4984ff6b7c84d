#pragma once

#include <cstdint>
#include <string_view>

#include "hw/pe/riscv/instruction.h"

namespace nocvp::riscv {

// The operands that an encoding leaves open. Each layout fixes all other bits.
enum class Layout : std::uint8_t {
  kRegisters,   // rd, rs1, rs2
  kUnary,       // rd, rs1
  kImmediate,   // rd, rs1, and 12 bits
  kShift,       // rd, rs1, and a distance below the registers' width
  kShiftWord,   // rd, rs1, and a distance below 32
  kUpper,       // rd, and the upper 20 bits
  kStore,       // rs1, rs2, and an offset
  kBranch,      // rs1, rs2, and a distance
  kJump,        // rd, and a distance
  kFence,       // nothing that matters here
  kAtomic,      // rd, rs1, rs2, and the two bits of ordering
  kReserve,     // the same without rs2
  kRounded,     // rd, rs1, rs2, and a rounding mode
  kRoundedOne,  // the same without rs2
  kFused,       // the same with rs2 and rs3
  kAddress,     // rs1
  kExact,       // nothing
};

// A 32-bit instruction of the specification.
struct Encoding {
  std::string_view name;
  std::uint32_t bits;  // with all operands zero
  Layout layout;
  Operation operation;
  Extension extension = Extension::kBase;
  std::uint8_t only_xlen = 0;  // 0 if RV32 and RV64 both have it
};

// Returns the encoding of a 32-bit instruction, in any extension that we model, or null.
const Encoding* find_encoding(std::uint32_t bits, unsigned xlen);
// Returns the name of the 32-bit instruction that a compressed one decodes to.
std::string_view name_of(Operation operation);

}  // namespace nocvp::riscv
