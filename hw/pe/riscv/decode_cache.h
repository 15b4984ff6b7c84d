#pragma once

#include <array>
#include <cstdint>

#include "hw/pe/riscv/instruction.h"

namespace nocvp::riscv {

// Remembers what some bits decode to, for the instructions that run outside blocks.
class DecodeCache {
 public:
  explicit DecodeCache(Isa isa) : isa_(isa) { entries_.fill(decode(0, isa)); }

  // The upper half of a compressed instruction must be zero.
  const Instruction& operator()(std::uint32_t bits) {
    Instruction& entry = entries_[bits * 0x9e37'79b1U >> 24];
    if (entry.bits != bits) {
      entry = decode(bits, isa_);
    }
    return entry;
  }

 private:
  Isa isa_;
  std::array<Instruction, 256> entries_;
};

}  // namespace nocvp::riscv
