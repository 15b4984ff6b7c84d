#pragma once

#include <cstdint>
#include <functional>
#include <utility>
#include <vector>

#include "hw/kernel/clock_domain.h"

namespace nocvp::test {

using Cycles = std::vector<std::uint64_t>;

// A module that notes the cycles of its steps, and does in each what the test gives it to do.
struct Scripted final : Clocked {
  using Script = std::function<bool(std::uint64_t now)>;

  Scripted(ClockDomain& domain, Phase phase, Script given = {})
      : Clocked(domain, phase), script(std::move(given)) {}

  bool step(Cycle now) override {
    steps.push_back(raw(now));
    return script && script(raw(now));
  }

  using Clocked::set_alarm;
  using Clocked::wake_from_outside;

  Script script;
  Cycles steps;
};

inline sc_core::sc_time ns(double count) { return {count, sc_core::SC_NS}; }

// Runs the kernel up to the middle of this cycle, by when all modules have stepped in it.
inline void run_through(const ClockDomain& clock, std::uint64_t cycle) {
  sc_core::sc_start(clock.period() * (static_cast<double>(cycle) + 0.5) - sc_core::sc_time_stamp());
  clock.rethrow_failure();
}

}  // namespace nocvp::test
