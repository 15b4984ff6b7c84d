#pragma once

#include <string>

namespace nocvp::test {

// The program prints this many lines, each with a word of 32 bits.
inline constexpr unsigned kFullProgramLines = 832;

// Returns assembly code for 32 or 64 bits that loops over each of riscv_forms twice, in random
// order, and over jumps and traps. It folds results and fflags into its data, prints that data and
// all its registers on the UART, and exits. With a timer, it also folds in the cycle and place of
// interrupts at random times. Another simulator will not agree on those.
std::string random_full_program(unsigned width, unsigned seed, bool with_timer);

}  // namespace nocvp::test
