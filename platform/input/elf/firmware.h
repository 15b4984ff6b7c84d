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
  std::uint32_t memory_end = 0;  // of all that it takes, zeroed data too
  // If the linker has kept them: the offsets from the RAM's start of each absolute address in it.
  bool is_relocatable = false;
  std::vector<std::uint32_t> relocations;

  // The function that holds an address, else the last label before it, else an empty string.
  [[nodiscard]] std::string function_at(std::uint32_t address) const;
};

// Throws an InputError unless the file is a whole executable for that instruction set that fits
// `ram`.
Firmware read_firmware(const std::filesystem::path& path, AddressRange ram,
                       const InstructionSet& isa);

// The folder of the firmware that comes with nocvp. A program that is not nocvp itself sets it.
std::filesystem::path& own_firmware_folder();

}  // namespace nocvp
