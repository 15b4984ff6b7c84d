#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "hw/kernel/probes.h"

namespace nocvp {

// The words for the values 0, 1, ... of a state signal.
struct StateNames {
  std::string kind;
  std::vector<std::string> words;
};

struct Signal {
  std::string group;  // a scope within the module's own, or empty
  std::string name;
  unsigned bits = 1;
  bool is_count = false;  // whether it reads best in decimal
  const StateNames* states = nullptr;
};

// A module that can be shown in a waveform. It costs one test of a pointer until it is watched.
class SignalSource {
 public:
  virtual ~SignalSource() = default;

  // Lists the module's signals. Call it only after elaboration has ended.
  [[nodiscard]] virtual std::vector<Signal> signals() const = 0;

  // Writes the values at the end of cycle `now`, in the order of signals(): as many words for each
  // as its bits need, low word first. A watcher samples in each cycle for which it was told of a
  // change, and in the cycle after, so that a pulse ends by itself.
  virtual void sample(Cycle now, std::uint64_t* values) const = 0;

  // Returns the next cycle in which a value changes although the module does nothing.
  [[nodiscard]] virtual Cycle next_unannounced_change(Cycle /*now*/) const { return kNever; }

  // Call this only during elaboration. Samples need to be right only within `window`.
  virtual void watch(Listener<Cycle>& watcher, CycleRange /*window*/) { watcher_ = &watcher; }

 protected:
  [[nodiscard]] bool watched() const { return watcher_ != nullptr; }

  void signals_changed(Cycle now) const {
    if (watched()) {
      watcher_->on(now);
    }
  }

 private:
  Listener<Cycle>* watcher_ = nullptr;
};

}  // namespace nocvp
