#pragma once

#include <array>
#include <map>
#include <utility>
#include <vector>

#include "hw/noc/ids.h"
#include "hw/state/state_codec.h"
#include "hw/util/bits.h"

namespace nocvp {

// A calendar queue: it keeps items by the cycle in which they are due. The items of one cycle come
// out in the order of their posting.
template <class Item>
class Calendar {
 public:
  void post(Cycle now, Cycle due, Item item) {
    if (due - now >= kDays) {
      far_.emplace(due, item);
      return;
    }
    const unsigned day = raw(due) % kDays;
    days_[day].push_back(item);
    filled_[day / 64] |= bit(day % 64);
  }

  // `visit` may post further items, also for this cycle. No cycle with an item may be left out.
  template <class Visit>
  void drain(Cycle now, Visit visit) {
    while (!far_.empty() && far_.begin()->first == now) {
      visit(far_.extract(far_.begin()).mapped());
    }
    const unsigned day = raw(now) % kDays;
    std::vector<Item>& items = days_[day];
    for (std::size_t index = 0; index != items.size();
         ++index) {  // NOLINT(modernize-loop-convert): it grows
      visit(Item(items[index]));
    }
    items.clear();
    filled_[day / 64] &= ~bit(day % 64);
  }

  // Returns the first cycle from `first` on that has an item, or kNever.
  [[nodiscard]] Cycle next(Cycle first) const {
    return std::min(next_near(first, first + kDays), far_.empty() ? kNever : far_.begin()->first);
  }

  // Call this only between two cycles.
  template <class Visit>
  void visit_state(StateCodec& state, Visit visit) {
    const Cycle now = state.now;
    if (state.is_loading()) {
      far_.clear();
      for (std::size_t word = 0; word < filled_.size(); ++word) {
        for (const unsigned day : members<unsigned>(std::exchange(filled_[word], 0))) {
          days_[64 * word + day].clear();
        }
      }
      Cycle due = now;
      for (std::uint64_t gap = state.number(0); gap != 0; gap = state.number(0)) {
        Item item{};
        visit(item);
        post(now, due += gap - 1, item);
      }
      return;
    }
    Cycle last = now;
    const auto save = [&](Cycle due, Item item) {
      state.number(due - std::exchange(last, due) + 1);
      visit(item);
    };
    auto far = far_.begin();
    for (Cycle due = next(now + 1); due != kNever;
         due = std::min(next_near(due + 1, now + kDays), far == far_.end() ? kNever : far->first)) {
      for (; far != far_.end() && far->first == due; ++far) {
        save(due, far->second);
      }
      for (std::size_t index = 0; due - now < kDays && index < days_[raw(due) % kDays].size();
           ++index) {
        save(due, days_[raw(due) % kDays][index]);
      }
    }
    state.number(0);
  }

 private:
  static constexpr unsigned kDays = 256;

  [[nodiscard]] Cycle next_near(Cycle first, Cycle end) const {
    for (; first < end; first += 64 - raw(first) % 64) {
      if (const std::uint64_t rest = filled_[raw(first) % kDays / 64] >> (raw(first) % 64);
          rest != 0) {
        return first + lowest_bit(rest) < end ? first + lowest_bit(rest) : kNever;
      }
    }
    return kNever;
  }

  std::array<std::uint64_t, kDays / 64> filled_{};
  std::multimap<Cycle, Item> far_;
  std::array<std::vector<Item>, kDays> days_;
};

}  // namespace nocvp
