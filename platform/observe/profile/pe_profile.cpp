#include "platform/observe/profile/pe_profile.h"

#include <algorithm>

namespace nocvp {

PeProfile::PeProfile(CodeNames& names, Processor& processor, std::uint32_t page_bytes)
    : processor_(processor), costs_(names, processor.node(), page_bytes) {
  processor.send_actions_to(*this);
}

void PeProfile::read_actions(const Processor& /*processor*/, const ActionLog& actions) {
  const Action* end = actions.end();
  // The last instruction of a run may begin a sleep that lies beyond its end.
  while (end != actions.begin() && end[-1].cycle >= end_ && !end[-1].retires()) {
    --end;
  }
  if (end != actions.begin()) {
    read(actions.begin(), end);
  }
}

void PeProfile::read(const Action* first, const Action* end) {
  if (open_) {
    charge_and_follow(*open_, *first);
  } else {
    begin(first->pc, first->cycle);
  }
  const Action* const last = end - 1;
  for (const Action* action = first; (action = charge_plain_actions(action, last)) != last;
       ++action) {
    charge_and_follow(*action, action[1]);
  }
  open_ = *last;
}

// Nearly all of a profile's time goes here. It returns the first action that it has left.
const Action* PeProfile::charge_plain_actions(const Action* first, const Action* last) {
  const CodeCosts::Window window = costs_.window();
  const Action* action = first;
  for (; action != last; ++action) {
    const std::uint32_t offset = action->pc - window.first_pc;
    if (action->kind != Action::kPlain || offset >= window.bytes) {
      break;
    }
    CodeCosts::Counts& counts = window.counts[offset / 2];
    counts.cycles += action[1].cycle - action->cycle;
    ++counts.computing;
  }
  total_.cycles += action->cycle - first->cycle;
  total_.computing += action - first;
  return action;
}

inline CodeCosts::Instruction PeProfile::charge(const Action& action, Cycle end) {
  // A sleep belongs to the instruction that began it.
  const CodeCosts::Instruction instruction =
      costs_.at(action.pc - (action.kind == Action::kSleep ? 4 : 0));
  const std::uint64_t cycles = end - action.cycle;
  instruction.counts->cycles += cycles;
  total_.cycles += cycles;
  if (action.retires()) {
    ++instruction.counts->computing;
    ++total_.computing;
  } else if (action.kind == Action::kSleep) {
    instruction.details->asleep += cycles;
    total_.asleep += cycles;
  } else if (action.kind == Action::kStall) {
    instruction.details->waiting += cycles;
    total_.waiting += cycles;
  }
  return instruction;
}

// A core may take time to boot, which stalls its first instruction.
void PeProfile::begin(std::uint32_t pc, Cycle cycle) {
  const CodeCosts::Instruction first = costs_.at(pc);
  graph_.start(first, total_);
  first.counts->cycles += raw(cycle);
  total_.cycles += raw(cycle);
}

void PeProfile::charge_and_follow(const Action& action, const Action& next) {
  const CodeCosts::Instruction site = charge(action, next.cycle);
  switch (action.kind) {
    case Action::kJump: graph_.jump(site, costs_.at(next.pc), total_); break;
    case Action::kCall: graph_.call(site, costs_.at(next.pc), total_); break;
    case Action::kReturn: graph_.return_to(costs_.at(next.pc), total_); break;
    case Action::kTrap: graph_.enter_handler(site, action.stack, costs_.at(next.pc), total_); break;
    case Action::kTrapReturn: graph_.leave_handler(costs_.at(next.pc), action.stack, total_); break;
    default: break;
  }
}

void PeProfile::finish(Cycle end) {
  end_ = processor_.last_cycle_before(end);
  processor_.flush_actions();
  // A core may log its sleep only when it wakes.
  const Core& core = processor_.core();
  if (open_ && open_->kind != Action::kSleep && core.asleep() && core.busy_until() < end_) {
    const Action sleep{core.busy_until(), core.pc(), Action::kSleep, 0};
    read(&sleep, &sleep + 1);
  }
  if (open_) {
    charge(*open_, std::max(end_, open_->cycle + (open_->retires() ? 1 : 0)));
  } else {
    begin(core.pc(), end_);
  }
  graph_.finish(total_);
}

}  // namespace nocvp
