#pragma once

#include <string>
#include <vector>

namespace nocvp::test {

// An instruction of the RISC-V specification that neither jumps nor touches a CSR.
struct RiscvForm {
  std::string mnemonic;
  // These are the extensions that it needs, with the names that ISA strings give them.
  std::vector<std::string> extensions;
  // Each letter is an operand, and each other character stands for itself.
  //   d, s     an integer result and source     D, S  the same among x8 to x15
  //   e        a float result                   E     a float result or source among f8 to f15
  //   f, g     a single and a double source     r     a rounding mode with its comma, or nothing
  //   i, u     12 signed bits, 20 upper bits    k     6 signed bits
  //   h, w     a shift of a register or word    H, W  the same, but not zero
  //   m        any offset from sp               a     the address of an atomic, which is in ra
  //   p, q     an offset from s0 in words or double words, and P and Q the same from sp
  std::string operands;
};

// Returns the forms of I, M, A, F, D, C, Zba, Zbb and Zbs for a width of 32 or 64 bits.
std::vector<RiscvForm> riscv_forms(unsigned width);

}  // namespace nocvp::test
