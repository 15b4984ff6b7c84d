#pragma once

#include <string>

namespace nocvp::test {

// RV32IMAC assembly code that loops over random instructions and traps, then prints its registers
// and its data on the UART, and exits. With a timer, it also takes interrupts at random times and
// folds the cycle and place of each into a register; another simulator will not agree on that.
std::string random_program(unsigned seed, bool with_timer);

}  // namespace nocvp::test
