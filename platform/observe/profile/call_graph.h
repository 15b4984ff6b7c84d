#pragma once

#include <map>
#include <utility>
#include <vector>

#include "platform/observe/profile/code_costs.h"

namespace nocvp {

// Follows the calls of one PE on stacks of its own, and adds up what each call has cost. Each `now`
// is the PE's whole cost up to the instruction that comes next.
class CallGraph {
 public:
  using Instruction = CodeCosts::Instruction;
  using FunctionId = CodeCosts::FunctionId;

  // All calls from one instruction to one address.
  struct Call {
    CodeCosts::Place site = 0;
    CodeCosts::Place target = 0;
    FunctionId caller = 0;
    FunctionId callee = 0;
    std::uint32_t next = 0;  // another entry of the same site, or 0
    std::uint64_t count = 0;
    ProfileCost cost{};
  };

  // Begins a chain of calls that has no caller.
  void start(const Instruction& first, const ProfileCost& now);
  void call(const Instruction& site, const Instruction& target, const ProfileCost& now);
  void jump(const Instruction& site, const Instruction& target, const ProfileCost& now);
  void return_to(const Instruction& target, const ProfileCost& now);
  // `stack` is Action::stack.
  void enter_handler(const Instruction& interrupted, std::uint32_t stack,
                     const Instruction& handler, const ProfileCost& now);
  void leave_handler(const Instruction& target, std::uint32_t stack, const ProfileCost& now);
  // Ends the calls that are under way.
  void finish(const ProfileCost& now);

  // The first entry is no call.
  [[nodiscard]] const std::vector<Call>& calls() const { return calls_; }
  // Returns the cycles in which a function was on a stack. Recursion counts once.
  [[nodiscard]] std::uint64_t cycles_within(FunctionId function) const {
    return function < cycles_within_.size() ? cycles_within_[function] : 0;
  }

 private:
  struct Frame {
    ProfileCost start;      // in its stack's own time
    CodeCosts::Place site;  // the call that it returns to; a tail call inherits it
    std::uint32_t call;
    FunctionId function;
    bool is_tail;
  };

  // A stack's own time stands still while it is set aside.
  struct Stack {
    std::vector<Frame> frames;
    std::vector<std::uint32_t> frames_of;  // by function
    ProfileCost time_away;
    ProfileCost left_at;
  };

  std::uint32_t count_call(const Instruction& site, const Instruction& target);
  void push(const ProfileCost& now, CodeCosts::Place site, std::uint32_t call, FunctionId function,
            bool is_tail);
  void make_room_for(FunctionId function);
  void shorten_to(std::size_t depth, const ProfileCost& now);
  void take_up(Stack& stack, const ProfileCost& now);

  std::vector<Call> calls_{1};
  std::vector<std::uint64_t> cycles_within_;
  Stack stack_;
  std::map<std::pair<std::uint32_t, std::uint32_t>, Stack> aside_;  // by task and stack pointer
  std::vector<Stack> spare_;                                        // these are empty
};

}  // namespace nocvp
