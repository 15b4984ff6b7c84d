#pragma once

#include <cstdint>
#include <optional>

#include "platform/input/dwarf/elf_image.h"
#include "platform/input/dwarf/frame_rule.h"

// These functions read what a program's instructions do with its stack.
namespace nocvp {

struct CallingConvention {
  unsigned stack_pointer;
  unsigned return_address;
  unsigned call_bytes;  // an address this far before a return address lies in the call
};

CallingConvention calling_convention(ElfImage::Machine machine);

// Guesses a frame from the instructions between the start of its function and `address`.
std::optional<FrameRule> guess_frame_rule(const ElfImage& image, std::uint32_t address);

bool follows_a_call(const ElfImage& image, std::uint32_t return_address);

// Returns whether the instruction moves the stack pointer along its stack. One that loads it with
// an address, or helps to, does not.
bool moves_along_stack(const ElfImage& image, std::uint32_t address);

}  // namespace nocvp
