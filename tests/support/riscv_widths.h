#pragma once

#include "tests/support/workspace.h"

namespace nocvp::test {

// Returns the compiler's flags for 32 or 64 bits. By default they ask for the extensions that nocvp
// has and that binutils 2.40 and QEMU 7.2 know too.
Words flags_for(unsigned width, const std::string& extensions = "imafdc_zba_zbb_zbs");

Simulation simulate_elf(Workspace& workspace, const std::string& elf, const Words& keys = {},
                        const Words& flags = {});

using Shown = std::vector<std::uint64_t>;

// Runs code with that `pe.isa`, and returns the values that it shows. Throws unless run-ahead and
// lockstep agree. The code can use every extension but C, whatever the PE has. It finds the address
// of free memory in sp, and has these macros, which change t3 to t6:
//   show REGISTER      shows the register
//   show_csr CSR       shows the CSR
//   try INSTRUCTION    shows mcause after the instruction, or kNoTrap
inline constexpr std::uint64_t kNoTrap = 31;
Shown shown_by(const std::string& isa, const std::string& code);

}  // namespace nocvp::test
