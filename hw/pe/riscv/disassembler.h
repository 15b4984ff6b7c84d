#pragma once

#include <cstdint>
#include <map>
#include <string>

#include "hw/pe/riscv/csr_file.h"
#include "hw/pe/riscv/instruction.h"

namespace nocvp::riscv {

// These two return the ABI's name of a register.
const char* integer_register_name(unsigned number);
const char* float_register_name(unsigned number);
// Returns the CSRs that a debugger is shown, by their numbers.
std::map<unsigned, std::string> named_csrs(Isa isa);

// A compressed instruction is shown as the full one that it stands for.
std::string disassemble_instruction(std::uint32_t bits, std::uint32_t address, Isa isa);
// Says which instruction these bits are, and why a hart in that state cannot execute it.
std::string explain_illegal(std::uint32_t bits, Isa isa, const CsrFile& csrs);

}  // namespace nocvp::riscv
