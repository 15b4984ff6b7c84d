// This file holds the parts of ClockDomain that the model checker needs.

#include <algorithm>

#include "hw/kernel/clock_domain.h"
#include "hw/kernel/fabric.h"

namespace nocvp {

void ClockDomain::step_with_sleepers() {
  checked_cycle_ = kNever;
  for (const unsigned phase : working_phases_) {
    if (phase >= raw(Phase::kInterface) && phase <= raw(Phase::kEjection)) {
      check_sleepers(phase);
    }
    step_phase(phase);
  }
}

// A sleeper is a module that is not due. One that sends over a link with no latency, or over a link
// that can fail, puts nothing on the wires but wakes a module, so both count as work.
void ClockDomain::check_sleepers(unsigned phase) {
  const auto work = [this] {
    std::size_t count = wires_.load();
    for (const unsigned each : working_phases_) {
      const std::size_t first_word = first_group_[each] * 64;
      for (std::size_t word = 0; word * 64 < members_[each].size(); ++word) {
        count += count_bits(due_[first_word + word]);
      }
    }
    return count;
  };
  ring_alarms(phase);
  const std::size_t before = work();
  for (Clocked* const member : members_[phase]) {
    if (!is_due(member->slot_) && (member->step(now_) || work() != before)) {
      const auto* const module = dynamic_cast<const sc_core::sc_object*>(member);
      throw ModelError(module != nullptr ? *module : *this, now_,
                       "this module has work, but sleeps: it was not woken, set no alarm and did "
                       "not ask for this step; call wake() when something comes that it waits for",
                       Breach::kWakeUp);
    }
  }
}

void ClockDomain::visit_state_and_schedule(StateCodec& state) {
  if (state.is_loading()) {
    now_ = state.now;
    std::fill(due_groups_.begin(), due_groups_.end(), 0);
  }
  for (const unsigned phase : working_phases_) {
    AlarmTree& alarms = alarms_[phase];
    const bool has_alarms = state.flag(alarms.earliest() != kNever);
    for (std::size_t index = 0; index < members_[phase].size(); ++index) {
      const std::uint32_t slot = members_[phase][index]->slot_;
      // An alarm is kept as the cycles until it rings, and 0 stands for none.
      const Cycle alarm = alarms.cycle_of(index);
      const std::uint64_t ahead =
          has_alarms ? state.number(alarm == kNever ? 0 : std::max(alarm, now_ + 1) - now_) : 0;
      alarms.set(index, ahead == 0 ? kNever : state.now + ahead);
      if (state.flag(is_due(slot))) {
        mark_due(slot);
      } else {
        due_[slot / 64] &= ~bit(slot % 64);
      }
    }
  }
  now_ = state.now;
  wires_.visit_state(state);
}

void ClockDomain::step_all() {
  for (const unsigned phase : working_phases_) {
    std::for_each(members_[phase].begin(), members_[phase].end(),
                  [](Clocked* member) { member->wake(); });
    step_phase(phase);
  }
}

void ClockDomain::visit_state(StateCodec& state) {
  now_ = state.now;
  for (const unsigned phase : working_phases_) {
    while (state.is_loading() && alarms_[phase].earliest() != kNever) {
      alarms_[phase].pop();
    }
  }
  wires_.visit_state(state);
}

}  // namespace nocvp
