#pragma once

#include <array>
#include <cstdint>
#include <optional>

namespace nocvp {

inline constexpr unsigned kGeneralRegisters = 32;

// Says where a function keeps its caller's registers, at one of its instructions.
struct FrameRule {
  // The frame's top, which is the caller's stack pointer, lies this far above that register.
  unsigned base_register = 0;
  std::int32_t top_offset = 0;
  // These are offsets from the top. A register that has none is not on the stack.
  std::array<std::optional<std::int32_t>, kGeneralRegisters> saved_at{};
  bool is_guessed = false;  // whether it comes from the function's code, for want of DWARF
};

}  // namespace nocvp
