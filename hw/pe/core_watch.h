#pragma once

#include <algorithm>
#include <cstdint>
#include <set>
#include <vector>

#include "hw/memory/address_range.h"
#include "hw/noc/ids.h"
#include "hw/util/lazy_array.h"

namespace nocvp {

// The instruction that a core will execute next, as a debugger or a profiler sees it.
struct NextInstruction {
  std::uint32_t bits = 0;
  bool loads = false;
  bool stores = false;
  AddressRange data;
};

// The instructions that a core must not do ahead of the clock, because a debugger stops at them.
struct DebugStops {
  [[nodiscard]] bool watches_data() const { return !loads.empty() || !stores.empty(); }
  [[nodiscard]] bool watches(const NextInstruction& next) const {
    const auto is_hit = [&](const AddressRange& range) { return range.overlaps(next.data); };
    return (next.loads && std::any_of(loads.begin(), loads.end(), is_hit)) ||
           (next.stores && std::any_of(stores.begin(), stores.end(), is_hit));
  }

  std::set<std::uint32_t> breakpoints;
  std::vector<AddressRange> loads;
  std::vector<AddressRange> stores;
};

// The start of something that a core does, as a profiler sees it. It lasts until the next one.
struct Action {
  // The kinds up to kTrapReturn retire an instruction. On a core with delay slots, the instruction
  // in the slot carries the kind of its jump. The next action thus always lies at the target, and a
  // call returns to 2 or 4 bytes after `pc`.
  enum Kind : std::uint8_t {
    kPlain,
    kJump,  // an unconditional jump that is no call and no return; it may be a tail call
    kCall,
    kReturn,
    kTrapReturn,
    kTrap,   // an exception or an interrupt, taken at `pc`
    kStall,  // the instruction at `pc` waits for a device or a memory, and is tried again
    kSleep,  // the core sleeps; `pc` is the address after the instruction that put it to sleep
  };

  [[nodiscard]] bool retires() const { return kind <= kTrapReturn; }

  Cycle cycle;  // in the tile's clock
  std::uint32_t pc;
  std::uint32_t kind : 3;
  // For kTrap and kTrapReturn, this is the interrupted code's stack pointer divided by 8. It tells
  // apart the tasks of an operating system.
  std::uint32_t stack : 29;
};

// The actions of a core that nobody has read yet. It has room for a whole run-ahead.
class ActionLog {
 public:
  explicit ActionLog(std::size_t most_actions) : actions_(most_actions), end_(actions_.data()) {}

  void add(Cycle cycle, std::uint32_t pc, Action::Kind kind, std::uint32_t stack_pointer = 0) {
    *end_++ = {cycle, pc, kind, stack_pointer / 8};
  }
  void shorten_to(std::size_t count) { end_ = actions_.data() + count; }

  [[nodiscard]] const Action* begin() const { return actions_.data(); }
  [[nodiscard]] const Action* end() const { return end_; }
  [[nodiscard]] std::size_t size() const { return end_ - actions_.data(); }

 private:
  LazyArray<Action> actions_;
  Action* end_;
};

}  // namespace nocvp
