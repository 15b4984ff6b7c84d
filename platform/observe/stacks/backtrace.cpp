#include "platform/observe/stacks/backtrace.h"

#include <unordered_map>

#include "platform/input/dwarf/stack_code.h"

namespace nocvp {
namespace {

class Unwinder {
 public:
  Unwinder(const ProgramView& program, const FrameRegisters& registers)
      : program_(program),
        image_(program.info.image()),
        convention_(calling_convention(image_.machine())),
        registers_(registers.general),
        place_(registers.pc) {
    const bool is_mips = image_.machine() == ElfImage::Machine::kMips;
    if (!program.task) {
      handler_ = program.named_register(is_mips ? "vector" : "mtvec") & ~3U;
      interrupted_ = program.named_register(is_mips ? "epc" : "mepc");
    }
  }

  Backtrace run() {
    do {
      trace_.places.push_back(place_);
      trace_.stack_top = registers_[convention_.stack_pointer];
    } while (go_to_caller());
    return std::move(trace_);
  }

 private:
  struct Code {
    std::optional<FrameRule> rule;
    const ElfImage::Symbol* function = nullptr;

    [[nodiscard]] bool begins_with(std::string_view start) const {
      return function != nullptr && function->name.substr(0, start.size()) == start;
    }
  };

  const Code& code_at(std::uint32_t place) {
    const auto [entry, is_new] = known_.try_emplace(place);
    Code& code = entry->second;
    if (const std::uint32_t address = place - program_.code_shift; is_new) {
      code.function = image_.function_at(address);
      if (!image_.code_at(address, 2)) {
        // A wild call has made no frame.
        code.rule = FrameRule{convention_.stack_pointer, 0, {}, true};
        return code;
      }
      // libgcc's rules for its shared prologues describe the frame of the function that calls them.
      if (!code.begins_with(kSharedPrologue)) {
        code.rule = program_.info.frame_rule_at(address);
      }
      if (!code.rule) {
        code.rule = guess_frame_rule(image_, address);
      }
    }
    return code;
  }

  // Each frame but the innermost one takes room, so that no loop of frames can be followed.
  bool leave_frame(const FrameRule& rule) {
    const std::uint32_t bottom = registers_[convention_.stack_pointer];
    const std::uint32_t top = registers_[rule.base_register] + rule.top_offset;
    if (top < bottom || (top == bottom && !is_innermost_)) {
      return false;
    }
    trace_.stack_top = top;
    for (unsigned number = 1; number < kGeneralRegisters; ++number) {
      if (const std::optional<std::int32_t>& offset = rule.saved_at[number]) {
        registers_[number] = program_.word(top + *offset).value_or(0);
      }
    }
    registers_[convention_.stack_pointer] = top;
    return true;
  }

  bool go_to_caller() {
    const Code& code = code_at(place_);
    if (!code.rule || code.begins_with(kSharedEpilogue)) {
      return false;
    }
    const FrameRule& rule = *code.rule;
    if (is_innermost_ && code.begins_with(kSharedPrologue)) {
      return leave_shared_prologue(rule);
    }
    if (!leave_frame(rule) || (code.function != nullptr && code.function->name == "main")) {
      return false;
    }
    if (code.function != nullptr && handler_ != 0 && code.function->range.base == handler_) {
      handler_ = 0;
      place_ = interrupted_;
      is_innermost_ = true;
      return true;
    }
    if (!is_innermost_ && !rule.saved_at[convention_.return_address]) {
      return false;
    }
    return return_to(registers_[convention_.return_address], rule);
  }

  // With -msave-restore a function begins by calling one, with the link in t0.
  bool leave_shared_prologue(const FrameRule& rule) {
    constexpr unsigned kT0 = 5;
    place_ = std::exchange(registers_[kT0], 0) - convention_.call_bytes;
    registers_[convention_.stack_pointer] += rule.top_offset;
    return follows_a_call(image_, place_ + convention_.call_bytes - program_.code_shift);
  }

  bool return_to(std::uint32_t target, const FrameRule& rule) {
    const std::uint32_t address = target - program_.code_shift;
    const bool is_wild = !image_.code_at(place_ - program_.code_shift, 2);
    if (!follows_a_call(image_, address)) {
      // An operating system starts a task with 0 or with a function as its return address.
      const ElfImage::Symbol* const function = image_.function_at(address);
      const bool is_first_frame =
          target == 0 || (function != nullptr && function->range.base == address);
      if (is_wild ? target == place_ : !rule.is_guessed && !is_first_frame) {
        trace_.false_return = target;
      }
      return false;
    }
    place_ = target - convention_.call_bytes;
    is_innermost_ = false;
    return true;
  }

  static constexpr std::string_view kSharedPrologue = "__riscv_save_";
  static constexpr std::string_view kSharedEpilogue = "__riscv_restore_";

  const ProgramView& program_;
  const ElfImage& image_;
  CallingConvention convention_;
  std::array<std::uint32_t, kGeneralRegisters> registers_;
  std::uint32_t place_;
  bool is_innermost_ = true;  // whether the return address may still be in its register
  std::uint32_t handler_ = 0;
  std::uint32_t interrupted_ = 0;
  std::unordered_map<std::uint32_t, Code> known_;
  Backtrace trace_;
};

}  // namespace

Backtrace unwind(const ProgramView& program, const FrameRegisters& registers) {
  return Unwinder(program, registers).run();
}

}  // namespace nocvp
