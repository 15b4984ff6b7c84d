#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "hw/pe/memory_map.h"
#include "hw/pe/program.h"
#include "platform/input/elf/instruction_sets.h"

namespace nocvp {

struct Firmware {
  struct Symbol {
    std::string name;
    AddressRange range;  // empty for a label in assembly code
  };

  Program program;
  std::filesystem::path file;
  std::vector<Symbol> code_symbols;
  // the end of all memory that the program takes, zeroed data included
  std::uint32_t memory_end = 0;
  // A program is relocatable if the linker has kept its relocations. `relocations` holds the place
  // of each absolute address in the program, as an offset from the start of the RAM.
  bool is_relocatable = false;
  std::vector<std::uint32_t> relocations;

  // The function that holds an address, else the last label before it, else an empty string.
  [[nodiscard]] std::string function_at(std::uint32_t address) const;
};

// Reads an ELF file. Throws an InputError unless it is a complete executable for `isa` that fits in
// `ram` and the `other_memories`.
Firmware read_firmware(const std::filesystem::path& path, AddressRange ram,
                       const InstructionSet& isa,
                       const std::vector<AddressRange>& other_memories = {});

// The folder of the firmware that comes with nocvp. A program that is not nocvp itself sets it.
std::filesystem::path& own_firmware_folder();

}  // namespace nocvp
