#include "hw/kernel/time_wheel.h"

#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <algorithm>
#include <map>
#include <set>
#include <utility>

namespace nocvp {
namespace {

// An arrival is its port, its VC, and a flit's payload or else kCredit.
using WireArrival = std::tuple<unsigned, unsigned, std::uint64_t>;
using WireArrivals = std::multiset<WireArrival>;

struct WireEnd final : FlitSink, CreditSink {
  static constexpr std::uint64_t kCredit = 0;

  void receive_flit(PortId port, Flit flit) override {
    arrivals.emplace(raw(port), raw(flit.vc()), flit.payload());
  }
  void receive_credit(PortId port, VcId vc) override {
    arrivals.emplace(raw(port), raw(vc), kCredit);
  }

  void post(TimeWheel& wheel, Cycle cycle, const WireArrival& arrival) {
    const auto port = static_cast<PortId>(std::get<0>(arrival));
    const auto vc = static_cast<VcId>(std::get<1>(arrival));
    if (std::get<2>(arrival) == kCredit) {
      wheel.post(cycle, this, port, vc);
      return;
    }
    Flit flit(PacketSlot{0}, 0, true, NodeId{0}, vc);
    flit.set_payload(std::get<2>(arrival));
    wheel.post(cycle, this, port, flit);
  }

  WireArrivals deliver(TimeWheel& wheel, Cycle now) {
    wheel.deliver(now);
    return std::exchange(arrivals, {});
  }

  WireArrivals arrivals;
};

constexpr WireArrival kFlitOnAWire{3, 1, 0xfeed};
constexpr WireArrival kCreditOnAWire{4, 2, WireEnd::kCredit};

// The first cycles put the arrival on either side of the wheel's end, and beyond 32 bits.
TEST(TimeWheel, DeliversOnceAndAfterExactlyTheLongestDelay) {
  for (unsigned delay = 1; delay <= 33; ++delay) {
    for (const Cycle sent : {Cycle{0}, Cycle{31}, Cycle{62}, Cycle{0xffff'fffe}}) {
      TimeWheel wheel;
      wheel.allow_delay(delay);
      WireEnd end;
      end.post(wheel, sent + delay, kFlitOnAWire);
      end.post(wheel, sent + delay, kCreditOnAWire);
      for (unsigned waited = 0; waited <= delay + 64; ++waited) {
        const WireArrivals expected =
            waited == delay ? WireArrivals{kFlitOnAWire, kCreditOnAWire} : WireArrivals{};
        ASSERT_EQ(end.deliver(wheel, sent + waited), expected)
            << "delay " << delay << ", sent in " << raw(sent) << ", after " << waited;
      }
    }
  }
}

TEST(TimeWheel, KeepsTheRoomOfALongerDelay) {
  TimeWheel wheel;
  wheel.allow_delay(8);
  wheel.allow_delay(2);
  WireEnd end;
  end.post(wheel, Cycle{8}, kFlitOnAWire);
  EXPECT_EQ(raw(wheel.next_arrival(Cycle{0}, kNever)), 8U);
}

TEST(TimeWheel, NextArrivalIsTheFirstFlitOrCreditUnlessTheLimitIsSooner) {
  TimeWheel wheel;
  wheel.allow_delay(7);
  EXPECT_EQ(wheel.next_arrival(Cycle{13}, kNever), kNever);
  WireEnd end;
  end.post(wheel, Cycle{20}, kFlitOnAWire);
  EXPECT_EQ(raw(wheel.next_arrival(Cycle{13}, Cycle{21})), 20U);
  EXPECT_EQ(raw(wheel.next_arrival(Cycle{13}, Cycle{20})), 20U);
  EXPECT_EQ(raw(wheel.next_arrival(Cycle{13}, Cycle{19})), 19U);
  end.post(wheel, Cycle{14}, kCreditOnAWire);
  EXPECT_EQ(raw(wheel.next_arrival(Cycle{13}, kNever)), 14U);
  wheel.deliver(Cycle{14});
  EXPECT_EQ(raw(wheel.next_arrival(Cycle{14}, kNever)), 20U);
  wheel.deliver(Cycle{20});
  EXPECT_EQ(wheel.next_arrival(Cycle{20}, kNever), kNever);
}

TEST(TimeWheel, PeekShowsEachSinksFlitsOfOneCycleAndLeavesThem) {
  TimeWheel wheel;
  wheel.allow_delay(2);
  WireEnd first;
  WireEnd second;
  first.post(wheel, Cycle{1}, kFlitOnAWire);
  first.post(wheel, Cycle{1}, kCreditOnAWire);
  second.post(wheel, Cycle{1}, {0, 0, 1});
  second.post(wheel, Cycle{2}, {0, 0, 2});
  wheel.peek(Cycle{1},
             [](FlitSink& sink, PortId port, Flit flit) { sink.receive_flit(port, flit); });
  EXPECT_EQ(std::exchange(first.arrivals, {}), WireArrivals{kFlitOnAWire});
  EXPECT_EQ(std::exchange(second.arrivals, {}), (WireArrivals{{0, 0, 1}}));

  EXPECT_EQ(first.deliver(wheel, Cycle{1}), (WireArrivals{kFlitOnAWire, kCreditOnAWire}));
  EXPECT_EQ(second.arrivals, (WireArrivals{{0, 0, 1}}));
}

// Time jumps as in a clock domain: to the next arrival, or to an alarm that comes sooner.
TEST(TimeWheel, AgreesWithAMapOfCycles) {
  EXPECT_TRUE(rc::check([](const std::vector<std::vector<std::uint8_t>>& bursts) {
    const unsigned longest = *rc::gen::inRange(1U, 40U);
    TimeWheel wheel;
    wheel.allow_delay(longest);
    WireEnd end;
    std::map<Cycle, WireArrivals> expected;
    Cycle now{*rc::gen::arbitrary<std::uint32_t>()};
    for (const std::vector<std::uint8_t>& burst : bursts) {
      for (const unsigned draw : burst) {
        const WireArrival arrival{draw % 5, draw % 16, draw % 3 * draw};
        const Cycle cycle = now + 1 + draw % longest;
        end.post(wheel, cycle, arrival);
        expected[cycle].insert(arrival);
      }
      const Cycle alarm = now + *rc::gen::inRange(1U, 100U);
      now = wheel.next_arrival(now, alarm);
      RC_ASSERT(raw(now) ==
                raw(std::min(alarm, expected.empty() ? kNever : expected.begin()->first)));
      RC_ASSERT(end.deliver(wheel, now) == expected[now]);
      expected.erase(now);
    }
  }));
}

}  // namespace
}  // namespace nocvp
