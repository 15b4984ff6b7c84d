#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "hw/pe/riscv/isa.h"
#include "platform/input/elf/instruction_sets.h"

namespace nocvp {

// The core that an ELF file says it was built for.
struct ElfTarget {
  // Returns the instruction set that runs the file, which for RISC-V is at least IMAC.
  [[nodiscard]] const InstructionSet& instruction_set() const;
  // Returns the extensions that the file was built with and a core lacks.
  [[nodiscard]] std::vector<std::string> lacking_in(const InstructionSet& core) const;
  // Returns the extensions for speed that a core has and the file was built without.
  [[nodiscard]] std::vector<std::string> unused_in(const InstructionSet& core) const;

  bool is_mips = false;
  riscv::Isa built_for{32, 0};
  std::vector<std::string> unsupported;
};

// A file that is no ELF, or one for another machine, counts as RV32. read_firmware() refuses it.
ElfTarget read_elf_target(const std::filesystem::path& path);

}  // namespace nocvp
