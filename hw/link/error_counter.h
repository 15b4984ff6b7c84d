#pragma once

#include <algorithm>
#include <deque>

#include "hw/noc/ids.h"
#include "hw/state/state_codec.h"

namespace nocvp {

// The errors that one end of a link has seen within a sliding window.
class ErrorCounter {
 public:
  explicit ErrorCounter(unsigned window_cycles) : window_cycles_(window_cycles) {}

  // Returns the count, including this error.
  unsigned add(Cycle now) {
    while (!expiries_.empty() && expiries_.front() <= now) {
      expiries_.pop_front();
    }
    expiries_.push_back(now + window_cycles_);
    return expiries_.size();
  }

  // Makes the window stand still for that long.
  void pause(std::uint64_t cycles) {
    for (Cycle& expiry : expiries_) {
      expiry += cycles;
    }
  }

  void clear() { expiries_.clear(); }

  [[nodiscard]] unsigned count(Cycle now) const { return expiries_.end() - first_after(now); }

  // Returns the cycle in which the count next falls, or kNever.
  [[nodiscard]] Cycle next_expiry(Cycle now) const {
    return count(now) == 0 ? kNever : *first_after(now);
  }

  void visit_state(StateCodec& state) {
    expiries_.erase(expiries_.begin(), first_after(state.now + 1));
    state.list(expiries_, [&](Cycle& expiry) { state.time(expiry); });
  }

 private:
  [[nodiscard]] std::deque<Cycle>::const_iterator first_after(Cycle now) const {
    return std::upper_bound(expiries_.begin(), expiries_.end(), now);
  }

  unsigned window_cycles_;
  std::deque<Cycle> expiries_;
};

}  // namespace nocvp
