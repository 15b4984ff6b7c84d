#pragma once

#include <cstdint>
#include <optional>
#include <vector>

namespace nocvp {

// What is loaded into a PE. The rest of its RAM is zero.
struct Program {
  struct Segment {
    std::uint32_t address = 0;
    std::vector<unsigned char> bytes;
  };

  std::vector<Segment> segments;
  std::uint32_t entry = 0;
  std::optional<std::uint32_t> tohost;
  std::optional<std::uint32_t> fromhost;
  unsigned word_bytes = 4;  // the size of a pointer, and so of a semihosting argument
};

}  // namespace nocvp
