#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace nocvp::riscv {

// The parts of the instruction set that a hart can have. kBase includes Zicsr and Zifencei.
enum class Extension : std::uint8_t { kBase, kM, kA, kF, kD, kC, kZba, kZbb, kZbs, kZicond };

// Returns the name as the specification writes it, such as "Zba".
std::string_view name_of(Extension extension);

// An instruction set. The default is RV32IMAC.
struct Isa {
  static constexpr unsigned bit_of(Extension extension) {
    return 1U << static_cast<unsigned>(extension);
  }
  static constexpr unsigned kEveryExtension = (2U << static_cast<unsigned>(Extension::kZicond)) - 1;

  [[nodiscard]] constexpr bool has(Extension extension) const {
    return (extensions & bit_of(extension)) != 0;
  }
  [[nodiscard]] constexpr bool is_64() const { return xlen == 64; }
  // Returns the bits of a value that a register can hold.
  [[nodiscard]] constexpr std::uint64_t truncated(std::uint64_t value) const {
    return is_64() ? value : static_cast<std::uint32_t>(value);
  }
  // Returns the shortest form with no abbreviation, such as "rv64imafdc_zba".
  [[nodiscard]] std::string name() const;

  unsigned xlen = 32;
  unsigned extensions = bit_of(Extension::kBase) | bit_of(Extension::kM) | bit_of(Extension::kA) |
                        bit_of(Extension::kC);
};

struct ParsedIsa {
  Isa isa;
  std::vector<std::string> unsupported;  // the extensions that the string names and no hart has
};

// Reads an ISA string in lower case, with or without versions, as a compiler or an ELF writes it.
// The result also has the extensions of `at_least`. Returns nothing if the text is no ISA string.
std::optional<ParsedIsa> parse_isa(std::string_view text, unsigned at_least = 0);

}  // namespace nocvp::riscv
