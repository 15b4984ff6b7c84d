#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "hw/memory/address_range.h"

struct Elf;

namespace nocvp {

// The symbols and sections of an ELF file of either class and byte order. Whatever is missing or
// damaged in the file is left out.
class ElfImage {
 public:
  enum class Machine : std::uint8_t { kOther, kRv32, kRv64, kMips };

  struct Symbol {
    std::string_view name;
    std::string_view source;  // the name of a local symbol's source file, without its folder
    AddressRange range;
    bool is_variable = false;
  };

  // A section that takes memory.
  struct Section {
    std::string_view name;
    AddressRange range;
    const char* code = nullptr;  // its bytes, if it holds instructions
  };

  explicit ElfImage(const std::filesystem::path& file);

  // Returns null if the file could not be read.
  [[nodiscard]] Elf* elf() const { return elf_.get(); }
  [[nodiscard]] Machine machine() const { return machine_; }
  [[nodiscard]] unsigned pointer_bytes() const { return machine_ == Machine::kRv64 ? 8 : 4; }
  [[nodiscard]] const std::vector<Section>& sections() const { return sections_; }

  // Finds a global symbol, or with `source` a static variable of that file or of its functions.
  [[nodiscard]] std::optional<std::uint32_t> address_of(std::string_view name,
                                                        std::string_view source = {}) const;
  // Returns the function that holds an address, else the last label before it, else null.
  [[nodiscard]] const Symbol* function_at(std::uint32_t address) const;
  // Returns the variable with the highest address below `end`, or null.
  [[nodiscard]] const Symbol* last_variable_before(std::uint32_t end) const;
  // Returns the number that 2 or 4 bytes of code hold, or nothing where there is no code.
  [[nodiscard]] std::optional<std::uint32_t> code_at(std::uint32_t address, unsigned bytes) const;

 private:
  void read_sections();

  std::vector<char> bytes_;
  std::unique_ptr<Elf, int (*)(Elf*)> elf_;
  Machine machine_ = Machine::kOther;
  std::vector<Section> sections_;
  std::vector<Symbol> symbols_;
};

}  // namespace nocvp
