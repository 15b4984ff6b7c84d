#include "platform/observe/profile/call_graph.h"

#include <algorithm>

namespace nocvp {
namespace {

// Calls that never return must not fill the host's memory.
constexpr std::size_t kDeepestCallChain = std::size_t{1} << 20;

// No address lies just behind this one.
constexpr CodeCosts::Place kNoCallSite = CodeCosts::Place{1} << 63;

bool returns_behind(CodeCosts::Place site, CodeCosts::Place target) {
  return target - site == 2 || target - site == 4;
}

}  // namespace

inline void CallGraph::push(const ProfileCost& now, CodeCosts::Place site, std::uint32_t call,
                            FunctionId function, bool is_tail) {
  if (function >= stack_.frames_of.size()) {
    make_room_for(function);
  }
  ++stack_.frames_of[function];
  // A frame that was made first and then copied would be slower.
  Frame& frame = stack_.frames.emplace_back();
  frame.start = now - stack_.time_away;
  frame.site = site;
  frame.call = call;
  frame.function = function;
  frame.is_tail = is_tail;
}

void CallGraph::make_room_for(FunctionId function) {
  stack_.frames_of.resize(function + 1);
  cycles_within_.resize(std::max(cycles_within_.size(), stack_.frames_of.size()));
}

inline void CallGraph::shorten_to(std::size_t depth, const ProfileCost& now) {
  const ProfileCost own_time = now - stack_.time_away;
  for (; stack_.frames.size() > depth; stack_.frames.pop_back()) {
    const Frame& frame = stack_.frames.back();
    const ProfileCost cost = own_time - frame.start;
    calls_[frame.call].cost += cost;
    if (--stack_.frames_of[frame.function] == 0) {
      cycles_within_[frame.function] += cost.cycles;
    }
  }
}

inline std::uint32_t CallGraph::count_call(const Instruction& site, const Instruction& target) {
  std::uint32_t index = site.details->first_call;
  while (index != 0 && calls_[index].target != target.place) {
    index = calls_[index].next;
  }
  if (index == 0) {
    index = calls_.size();
    calls_.push_back({site.place, target.place, site.details->function, target.details->function,
                      std::exchange(site.details->first_call, index)});
  }
  ++calls_[index].count;
  return index;
}

void CallGraph::start(const Instruction& first, const ProfileCost& now) {
  shorten_to(0, now);
  push(now, kNoCallSite, 0, first.details->function, false);
}

void CallGraph::call(const Instruction& site, const Instruction& target, const ProfileCost& now) {
  if (stack_.frames.size() >= kDeepestCallChain) {
    start(site, now);
  }
  push(now, site.place, count_call(site, target), target.details->function, false);
}

void CallGraph::jump(const Instruction& site, const Instruction& target, const ProfileCost& now) {
  const FunctionId function = target.details->function;
  if (function == site.details->function) {
    return;
  }
  const CodeCosts::Place outer_site = stack_.frames.back().site;
  if (returns_behind(outer_site, target.place)) {
    return_to(target, now);
    return;
  }
  if (!target.details->starts_function) {
    // This may be a longjmp that does not use the link register.
    if (function < stack_.frames_of.size() && stack_.frames_of[function] != 0) {
      return_to(target, now);
    }
    return;
  }
  const std::uint32_t index = count_call(site, target);
  // Functions that jump to each other in a circle share one frame each.
  for (std::size_t depth = stack_.frames.size(); depth != 0; --depth) {
    const Frame& frame = stack_.frames[depth - 1];
    if (frame.function == function) {
      shorten_to(depth, now);
      return;
    }
    if (!frame.is_tail) {
      break;
    }
  }
  push(now, outer_site, index, function, true);
}

void CallGraph::return_to(const Instruction& target, const ProfileCost& now) {
  const std::vector<Frame>& frames = stack_.frames;
  for (std::size_t depth = frames.size() - 1; depth != 0; --depth) {
    // A longjmp goes on in a function that is under way, though not behind its call.
    if (!frames[depth].is_tail && (returns_behind(frames[depth].site, target.place) ||
                                   frames[depth - 1].function == target.details->function)) {
      shorten_to(depth, now);
      return;
    }
  }
  if (frames.back().function != target.details->function) {
    start(target, now);
  }
}

// Ends the present stack, and goes on with that one.
void CallGraph::take_up(Stack& stack, const ProfileCost& now) {
  shorten_to(0, now);
  spare_.push_back(std::exchange(stack_, std::move(stack)));
  stack_.time_away += now - stack_.left_at;
}

void CallGraph::enter_handler(const Instruction& interrupted, std::uint32_t stack,
                              const Instruction& handler, const ProfileCost& now) {
  stack_.left_at = now;
  const auto [entry, is_new] = aside_.try_emplace({interrupted.place >> 32, stack});
  std::swap(stack_, entry->second);
  if (!is_new) {
    shorten_to(0, stack_.left_at);
  } else if (!spare_.empty()) {
    stack_ = std::move(spare_.back());
    spare_.pop_back();
  }
  start(handler, now);
}

void CallGraph::leave_handler(const Instruction& target, std::uint32_t stack,
                              const ProfileCost& now) {
  const auto entry = aside_.find({target.place >> 32, stack});
  if (entry == aside_.end()) {
    start(target, now);
    return;
  }
  take_up(entry->second, now);
  aside_.erase(entry);
}

void CallGraph::finish(const ProfileCost& now) {
  for (auto& entry : aside_) {
    take_up(entry.second, now);
  }
  aside_.clear();
  shorten_to(0, now);
}

}  // namespace nocvp
