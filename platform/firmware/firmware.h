#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "hw/pe/memory_map.h"
#include "hw/pe/program.h"

namespace nocvp {

struct Firmware {
  struct Symbol {
    std::string name;
    AddressRange range;  // empty for a label in assembly code
  };

  Program program;
  std::vector<Symbol> code_symbols;

  // The function that holds an address, else the last label before it, else an empty string.
  [[nodiscard]] std::string function_at(std::uint32_t address) const;
};

// Throws an InputError unless the file is a whole RV32 executable that fits `ram`.
Firmware read_firmware(const std::filesystem::path& path, AddressRange ram);

}  // namespace nocvp
