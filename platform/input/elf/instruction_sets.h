#pragma once

#include <elf.h>

#include <algorithm>
#include <array>
#include <string_view>

namespace nocvp {

// What the platform must know of a value of `pe.isa`.
struct InstructionSet {
  [[nodiscard]] bool fetches_beyond_ram() const { return elf_machine == EM_RISCV; }

  std::string_view name;
  std::string_view family;
  unsigned elf_machine;
  bool is_big_endian;
  unsigned instruction_alignment;
  std::string_view subfolder;  // holds its programs, within the folder of those for RISC-V
  std::string_view build_advice;
  std::string_view riscv_isa = "rv32imac";  // for a RISC-V core, the ISA string of what it executes
};

inline constexpr std::array<InstructionSet, 2> kInstructionSets{{
    {"rv32imac", "RISC-V", EM_RISCV, false, 2, "",
     "build it with riscv64-unknown-elf-gcc -march=rv32imac -mabi=ilp32"},
    {"mips1", "big-endian MIPS I", EM_MIPS, true, 4, "mips1",
     "build it with mips-linux-gnu-gcc -march=mips1 -mfp32 -msoft-float"},
}};

// Declares which programs a user's core runs. `isa.name` is the core's name in CoreRegistry, and
// the strings must stay alive. A core that is not described runs programs for rv32imac.
bool describe_core(const InstructionSet& isa);

// Returns the instruction set of the core that has this name in CoreRegistry, or of our RISC-V core
// with this ISA string. Equal sets are the same object.
const InstructionSet& instruction_set(std::string_view name);

}  // namespace nocvp
