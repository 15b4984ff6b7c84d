#pragma once

#include <map>
#include <string>
#include <vector>

#include "platform/observe/stacks/backtrace_text.h"

namespace nocvp {

// Notices a stack that grows into its program's heap or variables, or out of its memory.
//
// It follows the stack that a program starts with, by a mark a little below the deepest point so
// far. Other stacks, such as those of an RTOS's tasks, lie below that mark and never pass it.
class StackGuard final : Listener<TaskEvent> {
 public:
  struct Overflow {
    NodeId node;
    std::optional<unsigned> task;
    std::string what;  // the words after "the stack of PE 1"
    BacktraceText calls;
  };

  // Construct it before the simulation starts.
  StackGuard(Chip& chip, ProgramViews& views);

  // Returns the first overflow of each stack.
  [[nodiscard]] const std::vector<Overflow>& overflows() const { return overflows_; }

 private:
  // All addresses are those that the program sees.
  struct Stack {
    std::uint32_t top = 0;
    std::uint32_t data_end = 0;
    std::uint32_t break_at = 0;  // the variable that holds the end of the heap, or 0
    std::uint32_t mark = 0;      // 0 if the stack is not followed
  };

  static Stack stack_below(const ProgramView& program, std::uint32_t top);
  static void watch(const ProgramView& program, const Stack& stack);
  void on(const TaskEvent& event) override;
  void on_passed(NodeId node, std::uint32_t stack_pointer);
  void follow(const ProgramView& program, Stack& stack, std::uint32_t stack_pointer);

  Chip& chip_;
  ProgramViews& views_;
  std::vector<Stack> of_pes_;                     // by node
  std::map<unsigned, Stack> of_tasks_;            // by task
  std::vector<std::optional<unsigned>> running_;  // by node, the last task that ran
  std::vector<Overflow> overflows_;
};

}  // namespace nocvp
