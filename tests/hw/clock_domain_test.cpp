#include "hw/kernel/clock_domain.h"

#include <gmock/gmock.h>

#include <deque>
#include <numeric>
#include <stdexcept>

#include "tests/hw/clock_bench.h"

namespace nocvp {
namespace {

using test::ClockDomainTest;
using test::Cycles;
using test::Scripted;

struct CreditCallback final : CreditSink {
  void receive_credit(PortId /*port*/, VcId /*vc*/) override { call(); }
  std::function<void()> call;
};

TEST_F(ClockDomainTest, StepsThePhasesInOrderAfterTheArrivals) {
  std::vector<std::string> order;
  const auto add_named = [&](Phase phase, const char* name) {
    add(phase, [&order, name](std::uint64_t now) {
      order.emplace_back(name);
      return now == 0;
    });
  };
  add_named(Phase::kObserver, "observer");
  add_named(Phase::kLink, "link");
  add_named(Phase::kInterface, "interface");
  add_named(Phase::kProcessor, "processor");
  add_named(Phase::kStimulus, "stimulus");
  add_named(Phase::kNetwork, "network");
  CreditCallback sink;
  sink.call = [&] { order.emplace_back("arrival"); };
  clock_.wires().allow_delay(1);
  clock_.wires().post(Cycle{1}, &sink, PortId{0}, VcId{0});
  clock_.run();
  EXPECT_THAT(order, testing::ElementsAre("stimulus", "interface", "network", "link", "processor",
                                          "observer", "arrival", "stimulus", "interface", "network",
                                          "link", "processor", "observer"));
}

TEST_F(ClockDomainTest, StepsAModuleInCycleZeroAndThenOnlyWhileItHasWork) {
  const Scripted& idle = add(Phase::kNetwork);
  const Scripted& busy = add(Phase::kLink, [](std::uint64_t now) { return now < 3; });
  add(Phase::kObserver);
  clock_.run();
  EXPECT_EQ(idle.steps, Cycles{0});
  EXPECT_EQ(busy.steps, (Cycles{0, 1, 2, 3}));
  EXPECT_EQ(clock_.module_steps(Phase::kLink), 4U);
  EXPECT_EQ(clock_.module_steps(), 5U);
  EXPECT_FALSE(clock_.has_work());
  EXPECT_FALSE(clock_.has_stopped());
}

TEST_F(ClockDomainTest, WakesALaterPhaseInThisCycleAndAnEarlierOneInTheNext) {
  Scripted& earlier = add(Phase::kInterface);
  Scripted& later = add(Phase::kLink);
  add_with_alarms(Phase::kNetwork, {7}, [&](std::uint64_t /*now*/) {
    earlier.wake();
    later.wake();
    later.wake();
  });
  clock_.run();
  EXPECT_EQ(earlier.steps, (Cycles{0, 8}));
  EXPECT_EQ(later.steps, (Cycles{0, 7}));
}

TEST_F(ClockDomainTest, AnAlarmReplacesTheOneBeforeAndOutlastsOtherSteps) {
  const auto add_with_second_alarm = [&](std::optional<Cycle> second) -> const Scripted& {
    Scripted& module = add(Phase::kNetwork);
    module.script = [&module, second](std::uint64_t now) {
      if (now == 0) {
        module.set_alarm(Cycle{20});
      } else if (now == 1 && second) {
        module.set_alarm(*second);
      }
      return now == 0;
    };
    return module;
  };
  const Scripted& kept = add_with_second_alarm(std::nullopt);
  const Scripted& sooner = add_with_second_alarm(Cycle{10});
  const Scripted& later = add_with_second_alarm(Cycle{30});
  const Scripted& cancelled = add_with_second_alarm(kNever);
  clock_.run();
  EXPECT_EQ(kept.steps, (Cycles{0, 1, 20}));
  EXPECT_EQ(sooner.steps, (Cycles{0, 1, 10}));
  EXPECT_EQ(later.steps, (Cycles{0, 1, 30}));
  EXPECT_EQ(cancelled.steps, (Cycles{0, 1}));
}

TEST_F(ClockDomainTest, JumpsOverIdleCyclesToTheNextAlarmOrArrival) {
  constexpr std::uint64_t kFar = 1'000'000'000'000;
  CreditCallback sink;
  Cycles arrivals;
  sink.call = [&] { arrivals.push_back(raw(clock_.now())); };
  clock_.wires().allow_delay(9);
  add_with_alarms(Phase::kNetwork, {100, 104, kFar}, [&](std::uint64_t now) {
    clock_.wires().post(Cycle{now + 9}, &sink, PortId{0}, VcId{0});
  });
  const Scripted& observer = add(Phase::kObserver, [&](std::uint64_t now) {
    EXPECT_EQ(sc_core::sc_time_stamp().value(), now * clock_.period().value());
    return false;
  });
  clock_.run();
  EXPECT_EQ(arrivals, (Cycles{109, 113, kFar + 9}));
  EXPECT_EQ(observer.steps, (Cycles{0, 100, 104, 109, 113, kFar, kFar + 9}));
}

TEST_F(ClockDomainTest, AnObserversAlarmMakesACycleButIsNoWork) {
  const Scripted& router = add_with_alarms(Phase::kNetwork, {5});
  std::vector<bool> has_work;
  const Scripted& observer =
      add_with_alarms(Phase::kObserver, {4, 9, 12},
                      [&](std::uint64_t /*now*/) { has_work.push_back(clock_.has_work()); });
  clock_.run();
  EXPECT_EQ(router.steps, (Cycles{0, 5}));
  EXPECT_EQ(observer.steps, (Cycles{0, 4, 5, 9, 12}));
  EXPECT_EQ(has_work, (std::vector<bool>{true, false, false}));
}

TEST_F(ClockDomainTest, StopFinishesTheCycleAndSettleGoesOnWithoutObservers) {
  add_with_alarms(Phase::kStimulus, {2}, [&](std::uint64_t /*now*/) { clock_.stop(); });
  const Scripted& busy = add_with_alarms(Phase::kProcessor, {1, 2, 3, 50, 60});
  const Scripted& observer = add(Phase::kObserver);
  clock_.run();
  EXPECT_TRUE(clock_.has_stopped());
  EXPECT_EQ(busy.steps, (Cycles{0, 1, 2}));

  EXPECT_FALSE(clock_.settle(2));
  EXPECT_EQ(raw(clock_.now()), 50U);
  EXPECT_TRUE(clock_.settle(1));
  EXPECT_EQ(busy.steps, (Cycles{0, 1, 2, 3, 50, 60}));
  EXPECT_EQ(observer.steps, (Cycles{0, 1, 2}));
  EXPECT_EQ(sc_core::sc_time_stamp(), test::ns(20));
}

TEST_F(ClockDomainTest, RethrowsAFailureWithItsTypeAndStepsNothingAfterIt) {
  add_with_alarms(Phase::kNetwork, {2},
                  [](std::uint64_t /*now*/) { throw std::out_of_range("no such port"); });
  const Scripted& later = add(Phase::kLink, [](std::uint64_t now) { return now < 9; });
  EXPECT_THAT([&] { clock_.run(); }, testing::ThrowsMessage<std::out_of_range>("no such port"));
  EXPECT_THROW(clock_.rethrow_failure(), std::out_of_range);
  EXPECT_TRUE(clock_.has_stopped());
  EXPECT_EQ(raw(clock_.now()), 2U);
  EXPECT_EQ(later.steps, (Cycles{0, 1}));
}

TEST_F(ClockDomainTest, AWakeFromOutsideCountsFromTheNextCycle) {
  Scripted& module = add_with_alarms(Phase::kInterface, {100});
  module.wake_from_outside();
  test::run_through(clock_, 3);
  EXPECT_EQ(raw(clock_.next_for_outside()), 4U);
  module.wake_from_outside();
  test::run_through(clock_, 200);
  module.wake_from_outside();
  clock_.run();
  EXPECT_EQ(module.steps, (Cycles{0, 4, 100, 201}));
}

TEST_F(ClockDomainTest, ObserversCanFollowTheChipWithinTheCycle) {
  clock_.observe_after(test::ns(7));
  std::vector<sc_core::sc_time> times;
  const auto note_time = [&](std::uint64_t /*now*/) { times.push_back(sc_core::sc_time_stamp()); };
  add_with_alarms(Phase::kNetwork, {1, 5}, note_time);
  add_with_alarms(Phase::kObserver, {1, 5}, note_time);
  test::run_through(clock_, 1);
  EXPECT_TRUE(clock_.is_within_a_cycle());
  clock_.run();
  EXPECT_FALSE(clock_.is_within_a_cycle());
  EXPECT_THAT(times, testing::ElementsAre(test::ns(10), test::ns(17), test::ns(50), test::ns(57)));
}

// It notes the order in which its modules step, in each of two cycles.
struct ShuffledDomain {
  static constexpr unsigned kModules = 20;

  ShuffledDomain(const char* name, std::uint64_t seed) : clock(name, test::ns(10)) {
    clock.shuffle_steps(seed);
    for (unsigned index = 0; index < kModules; ++index) {
      modules.emplace_back(clock, Phase::kNetwork, [this, index](std::uint64_t now) {
        orders.at(now).push_back(index);
        return now == 0;
      });
    }
  }

  ClockDomain clock;
  std::deque<Scripted> modules;
  std::array<std::vector<unsigned>, 2> orders;
};

TEST_F(ClockDomainTest, ShufflesAnewInEachCycleAndByTheSeed) {
  ShuffledDomain first("first", 1);
  ShuffledDomain same("same", 1);
  ShuffledDomain other("other", 2);
  clock_.run();
  std::vector<unsigned> all(ShuffledDomain::kModules);
  std::iota(all.begin(), all.end(), 0);
  EXPECT_THAT(first.orders, testing::Each(testing::UnorderedElementsAreArray(all)));
  EXPECT_NE(first.orders[0], first.orders[1]);
  EXPECT_EQ(first.orders, same.orders);
  EXPECT_NE(first.orders, other.orders);
}

// Each of the two phases has more modules than the 4,096 of one group of due bits.
class ManyClockedModules : public ClockDomainTest, public testing::WithParamInterface<bool> {
 protected:
  static constexpr unsigned kModules = 2 * 4200;
  static constexpr std::uint64_t kLastCycle = 60;

  struct Wishes {
    bool has_work = false;
    std::optional<Cycle> alarm;
    std::optional<unsigned> wakes;
  };

  // The wishes depend only on the module and the cycle. Even modules wake odd ones, and the
  // reverse.
  static Wishes wishes_of(unsigned module, std::uint64_t now) {
    RandomStream random(now, "wishes", module);
    Wishes wishes;
    wishes.has_work = random.chance(0.2);
    if (random.chance(0.4)) {
      wishes.alarm = random.chance(0.2) ? kNever : Cycle{now + 1 + random.below(20)};
    }
    if (random.chance(0.3)) {
      wishes.wakes = 2 * random.below(kModules / 2) + 1 - module % 2;
    }
    return wishes;
  }

  // The reference looks at every module in every cycle, the even ones first.
  static std::vector<Cycles> reference_steps() {
    std::vector<Cycles> steps(kModules);
    std::vector<bool> due(kModules, true);
    std::vector<Cycle> alarms(kModules, kNever);
    for (std::uint64_t turn = 0; turn / 2 <= kLastCycle; ++turn) {
      const std::uint64_t now = turn / 2;
      for (unsigned module = turn % 2; module < kModules; module += 2) {
        if (!due[module] && alarms[module] != Cycle{now}) {
          continue;
        }
        steps[module].push_back(now);
        const Wishes wishes = wishes_of(module, now);
        due[module] = wishes.has_work;
        alarms[module] = wishes.alarm.value_or(alarms[module]);
        if (wishes.wakes) {
          due[*wishes.wakes] = true;
        }
      }
    }
    return steps;
  }
};

TEST_P(ManyClockedModules, StepAsIfEachWereAskedInEveryCycle) {
  if (GetParam()) {
    clock_.shuffle_steps(1);
  }
  for (unsigned module = 0; module < kModules; ++module) {
    add(module % 2 == 0 ? Phase::kInterface : Phase::kLink, [this, module](std::uint64_t now) {
      const Wishes wishes = wishes_of(module, now);
      if (wishes.alarm) {
        modules_[module].set_alarm(*wishes.alarm);
      }
      if (wishes.wakes) {
        modules_[*wishes.wakes].wake();
      }
      return wishes.has_work;
    });
  }
  test::run_through(clock_, kLastCycle);
  const std::vector<Cycles> expected = reference_steps();
  std::uint64_t steps = 0;
  for (unsigned module = 0; module < kModules; ++module) {
    ASSERT_EQ(modules_[module].steps, expected[module]) << "module " << module;
    steps += expected[module].size();
  }
  EXPECT_EQ(clock_.module_steps(), steps);
}

INSTANTIATE_TEST_SUITE_P(ClockDomain, ManyClockedModules, testing::Bool(),
                         [](const auto& each) { return each.param ? "Shuffled" : "InOrder"; });

}  // namespace
}  // namespace nocvp
