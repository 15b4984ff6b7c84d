#pragma once

#include <gtest/gtest.h>

#include <deque>
#include <functional>
#include <set>
#include <utility>

#include "tests/hw/scripted.h"

namespace nocvp::test {

// A clock of 10 ns, to which a test adds scripted modules.
class ClockDomainTest : public testing::Test {
 protected:
  Scripted& add(Phase phase, Scripted::Script script = {}) {
    return modules_.emplace_back(clock_, phase, std::move(script));
  }

  // The module steps in cycle 0, and then by its alarms in each of these.
  Scripted& add_with_alarms(Phase phase, const std::set<std::uint64_t>& cycles,
                            const std::function<void(std::uint64_t)>& action = {}) {
    Scripted& module = add(phase);
    module.script = [&module, cycles, action](std::uint64_t now) {
      if (action && cycles.count(now) != 0) {
        action(now);
      }
      const auto next = cycles.upper_bound(now);
      module.set_alarm(next == cycles.end() ? kNever : Cycle{*next});
      return false;
    };
    return module;
  }

  ClockDomain clock_{"clock", ns(10)};
  std::deque<Scripted> modules_;
};

}  // namespace nocvp::test
