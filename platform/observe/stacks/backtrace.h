#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "platform/observe/stacks/program_view.h"

namespace nocvp {

// The calls that led to an instruction, from that one out to `main`.
struct Backtrace {
  // Each frame's place, as the program sees it: the instruction under way, and then each call.
  std::vector<std::uint32_t> places;
  std::uint32_t stack_top = 0;  // the top of the last frame that could be read
  // It is set if the stack holds this in the place of the next return address.
  std::optional<std::uint32_t> false_return;
};

// Follows the call frame information, and the functions' own code where there is none. It ends on
// any content of the stack.
Backtrace unwind(const ProgramView& program, const FrameRegisters& registers);

}  // namespace nocvp
