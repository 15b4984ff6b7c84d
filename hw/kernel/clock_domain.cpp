#include "hw/kernel/clock_domain.h"

#include <algorithm>
#include <numeric>
#include <typeindex>
#include <utility>

#include "hw/kernel/picoseconds.h"

namespace nocvp {

Clocked::Clocked(ClockDomain& clock, Phase phase) : clock_(clock), phase_(phase) {
  clock.members_[raw(phase)].push_back(this);
}

void Clocked::set_alarm(Cycle cycle) {
  const std::size_t first_slot = clock_.first_group_[raw(phase_)] * ClockDomain::kGroupSlots;
  clock_.alarms_[raw(phase_)].set(slot_ - first_slot, cycle);
}

void Clocked::wake_from_outside() {
  if (clock_.by_slot_.empty()) {
    return;  // elaboration has not ended, and everything steps in cycle 0
  }
  wake();
  if (!clock_.is_within_a_cycle_ && !clock_.stopped_ && clock_.next_for_outside() < clock_.next_) {
    clock_.next_ = clock_.next_for_outside();
    clock_.edge_.notify(sc_core::sc_time::from_value(raw(clock_.next_) * clock_.period_.value()) -
                        sc_core::sc_time_stamp());
  }
}

ClockDomain::ClockDomain(const sc_core::sc_module_name& name, const sc_core::sc_time& period)
    : sc_module(name), period_(period) {
  SC_HAS_PROCESS(ClockDomain);
  SC_METHOD(on_edge);
  sensitive << edge_;
}

Cycle ClockDomain::last_cycle() const {
  // The traces count picoseconds in 64 bits, which a coarser resolution would outlast.
  const auto period_ps = static_cast<std::uint64_t>(std::llround(in_picoseconds(period_)));
  return Cycle{
      sc_core::sc_max_time().value() / std::max<std::uint64_t>(period_.value(), period_ps) - 1};
}

Cycle ClockDomain::outside_activity() const {
  if (!heeds_outside_ || !sc_core::sc_pending_activity()) {
    return kNever;
  }
  return Cycle{(sc_core::sc_time_stamp() + sc_core::sc_time_to_pending_activity()).value() /
                   period_.value() +
               1};
}

void ClockDomain::run() const {
  sc_core::sc_start();
  rethrow_failure();
}

bool ClockDomain::settle(std::uint64_t most_edges) {
  for (; most_edges != 0 && has_work(); --most_edges) {
    now_ = next_work();
    step_chip();
  }
  return !has_work();
}

std::uint64_t ClockDomain::module_steps() const {
  return std::accumulate(module_steps_.begin(), module_steps_.end(), std::uint64_t{0});
}

void ClockDomain::end_of_elaboration() {
  for (unsigned phase = 0; phase < kPhases; ++phase) {
    std::vector<Clocked*>& members = members_[phase];
    if (phase != kObservers && !members.empty()) {
      working_phases_.push_back(phase);
      // Modules of one class step in a row, which the host's branch predictor rewards.
      std::stable_sort(members.begin(), members.end(), [](Clocked* left, Clocked* right) {
        return std::type_index(typeid(*left)) < std::type_index(typeid(*right));
      });
    }
    first_group_[phase] = due_groups_.size();
    by_slot_.resize(due_groups_.size() * kGroupSlots);
    due_groups_.resize(due_groups_.size() + (members.size() + kGroupSlots - 1) / kGroupSlots);
    due_.resize(due_groups_.size() * 64);
    alarms_[phase] = AlarmTree(members.size());
    for (Clocked* member : members) {
      member->slot_ = static_cast<std::uint32_t>(by_slot_.size());
      by_slot_.push_back(member);
      if (phase != kObservers) {
        member->wake();
      }
    }
  }
}

[[gnu::flatten]] void ClockDomain::on_edge() {
  now_ = next_;
  bool observer_has_work = false;
  try {
    if (!std::exchange(is_within_a_cycle_, false)) {
      step_chip();
      if (observer_delay_ != sc_core::SC_ZERO_TIME) {
        is_within_a_cycle_ = true;
        edge_.notify(observer_delay_);
        return;
      }
    }
    observer_has_work = step_observers();
  } catch (...) {
    // The kernel would turn the exception into a report, and lose its type.
    failure_ = std::current_exception();
    stopped_ = true;
  }
  next_ = observer_has_work
              ? now_ + 1
              : std::min({next_work(), alarms_[kObservers].earliest(), checked_cycle_});
  sc_core::sc_time::value_type arrival = 0;
  if (stopped_) {
    sc_core::sc_pause();
  } else if (next_ != kNever && !__builtin_mul_overflow(raw(next_), period_.value(), &arrival)) {
    edge_.notify(sc_core::sc_time::from_value(arrival) - sc_core::sc_time_stamp());
  }
}

void ClockDomain::step_chip() {
  latest_phase_ = 0;
  wires_.deliver(now_);
  step_due();
}

void ClockDomain::step_due() {
  if (now_ == checked_cycle_) {
    step_with_sleepers();
    return;
  }
  for (const unsigned phase : working_phases_) {
    step_phase(phase);
  }
}

void ClockDomain::ring_alarms(unsigned phase) {
  while (alarms_[phase].earliest() <= now_) {
    mark_due(static_cast<std::uint32_t>(first_group_[phase] * kGroupSlots + alarms_[phase].pop()));
  }
}

void ClockDomain::step_phase(unsigned phase) {
  const std::size_t first_group = first_group_[phase];
  const std::size_t end_group = first_group_[phase + 1];
  latest_phase_ = phase;
  ring_alarms(phase);
  if (shuffle_) {
    module_steps_[phase] += step_shuffled(first_group, end_group);
    return;
  }
  for (std::size_t group = first_group; group < end_group; ++group) {
    module_steps_[phase] += step_due_modules(group);
  }
}

std::uint64_t ClockDomain::step_due_modules(std::size_t group) {
  const Cycle now = now_;
  std::uint64_t words_due_again = 0;
  std::uint64_t steps = 0;
  for (std::uint64_t words = due_groups_[group]; words != 0; words &= words - 1) {
    const std::size_t word = group * 64 + lowest_bit(words);
    Clocked* const* const modules = &by_slot_[word * 64];
    std::uint64_t due_again = 0;
    for (std::uint64_t due = due_[word]; due != 0; due &= due - 1, ++steps) {
      const unsigned index = lowest_bit(due);
      due_again |= static_cast<std::uint64_t>(modules[index]->step(now)) << index;
    }
    due_[word] = due_again;
    words_due_again |= static_cast<std::uint64_t>(due_again != 0) << (word % 64);
  }
  due_groups_[group] = words_due_again;
  return steps;
}

std::uint64_t ClockDomain::step_shuffled(std::size_t first_group, std::size_t end_group) {
  std::vector<Clocked*> modules;
  for (std::size_t group = first_group; group < end_group; ++group) {
    for (auto words = std::exchange(due_groups_[group], 0); words != 0; words &= words - 1) {
      const std::size_t word = group * 64 + lowest_bit(words);
      for (auto due = std::exchange(due_[word], 0); due != 0; due &= due - 1) {
        modules.push_back(by_slot_[word * 64 + lowest_bit(due)]);
      }
    }
  }
  std::shuffle(modules.begin(), modules.end(), *shuffle_);

  for (Clocked* module : modules) {
    if (module->step(now_)) {
      module->wake();
    }
  }
  return modules.size();
}

bool ClockDomain::step_observers() {
  while (alarms_[kObservers].earliest() <= now_) {
    alarms_[kObservers].pop();
  }
  bool has_work = false;
  for (Clocked* observer : members_[kObservers]) {
    has_work = observer->step(now_) || has_work;
  }
  return has_work;
}

Cycle ClockDomain::next_work() const {
  if (std::any_of(due_groups_.begin(), due_groups_.end(), [](auto words) { return words != 0; })) {
    return now_ + 1;
  }
  Cycle alarm = kNever;
  for (const unsigned phase : working_phases_) {
    alarm = std::min(alarm, alarms_[phase].earliest());
  }
  return wires_.next_arrival(now_, std::max(alarm, now_ + 1));
}

}  // namespace nocvp
