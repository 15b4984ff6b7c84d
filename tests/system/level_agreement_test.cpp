// What must hold at every level: who is reachable, the range of a share, the order of times.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <set>

#include "tests/support/workspace.h"

namespace nocvp::test {
namespace {

class LevelAgreement : public testing::Test, public Workspace {
 protected:
  using Pairs = std::set<std::pair<std::uint64_t, std::uint64_t>>;
  static constexpr unsigned kNodes = 4;

  // Every node sends to every node, twice. The first round shows the links their faults, and the
  // result is the pairs whose packet of the second round is dropped.
  Pairs cut_off_pairs(const Words& keys) {
    constexpr unsigned kSecondRound = 100'000;
    std::string rows;
    for (const unsigned start : {0U, kSecondRound}) {
      for (unsigned pair = 0; pair < kNodes * kNodes; ++pair) {
        rows += fmt::format("{},{},{},4\n", start + 500 * pair, pair / kNodes, pair % kNodes);
      }
    }
    const Simulation run = replay(rows, set(keys + Words{"run.max_cycles=1000000"}));
    EXPECT_EQ(run.summary["status"], "ok");
    Pairs pairs;
    for (const Row& packet : run.table("packets.csv")) {
      if (packet.number("created") >= kSecondRound && packet.at("status") == "dropped") {
        pairs.emplace(packet.number("src"), packet.number("dst"));
      }
    }
    return pairs;
  }

  template <class IsCutOff>
  void expect_cut_off(const Words& keys, IsCutOff is_cut_off) {
    Pairs expected;
    for (unsigned pair = 0; pair < kNodes * kNodes; ++pair) {
      if (is_cut_off(pair / kNodes, pair % kNodes)) {
        expected.emplace(pair / kNodes, pair % kNodes);
      }
    }
    for (const char* const level :
         {"network.level=flit", "network.level=capacity", "capacity.switch=queue"}) {
      for (const char* const reliable : {"ni.reliable=false", "ni.reliable=true"}) {
        const Words all = Words{"network.level=capacity", level, reliable} + keys;
        SCOPED_TRACE(fmt::format("{}", fmt::join(all, " ")));
        EXPECT_EQ(cut_off_pairs(all), expected);
      }
    }
  }
};

TEST_F(LevelAgreement, ADeadRouterCutsOffItsNodeEvenFromItself) {
  expect_cut_off({"network.size=2x2", "faults=[{router: 1, kind: dead}]"},
                 [](unsigned from, unsigned to) { return from == 1 || to == 1; });
}

TEST_F(LevelAgreement, AReliableNodeGivesItselfUpBehindADeadRouter) {
  for (const std::string level : {"flit", "capacity"}) {
    const Simulation run =
        replay("5,1,1,4\n", set({"network.level=" + level, "ni.reliable=true",
                                 "faults=[{router: 1, kind: dead}]", "run.max_cycles=100000"}));
    EXPECT_EQ(run.summary["status"], "ok");
    EXPECT_EQ(run.table("packets.csv").at(0).at("reason"), "dead_router");
  }
}

TEST_F(LevelAgreement, ADeadLinkSplitsALine) {
  for (const std::string more : {"", ", one_way: true"}) {
    expect_cut_off({"network.size=4x1", "faults=[{link: [1, 2], kind: dead" + more + "}]"},
                   [](unsigned from, unsigned to) { return from / 2 != to / 2; });
  }
}

TEST_F(LevelAgreement, ABrokenOneWayRingHasNoWayBack) {
  expect_cut_off(
      {"network={topology: one_way_ring, size: 4}", "faults=[{link: [1, 2], kind: dead}]"},
      [](unsigned from, unsigned to) { return from != to; });
}

// XY takes the link from 0 to 1 for the packets of node 0 to the right column, and the link back
// for those of node 1 to the left one.
TEST_F(LevelAgreement, ALinkWithNoProtectionNeverStops) {
  for (const std::string level : {"flit", "capacity"}) {
    EXPECT_EQ(cut_off_pairs({"network={size: 2x2, level: " + level + "}", "links.protection=none",
                             "faults=[{link: [0, 1], kind: dead}]"}),
              (Pairs{{0, 1}, {0, 3}, {1, 0}, {1, 2}}));
  }
}

// Of 16 nodes one is cut off, so an eighth of uniform traffic has no way.
TEST_F(LevelAgreement, ReliableTrafficGivesUpADeadRouter) {
  const Words keys = set({"ni.reliable=true", "faults=[{router: 5, kind: dead}]", "run.cycles=4000",
                          "traffic.rate=0.05"});
  const nlohmann::json capacity = simulate(keys + set({"network.level=capacity"})).summary;
  EXPECT_EQ(capacity["status"], "ok");
  EXPECT_NEAR(
      capacity["drops"]["unreachable"].get<double>() / capacity["packets"]["offered"].get<double>(),
      0.125, 0.04);
  EXPECT_EQ(capacity["packets"], simulate(keys).summary["packets"]);
}

TEST_F(LevelAgreement, FirmwareAndWorkloadsLearnOfANodeThatIsCutOff) {
  const Words cut =
      set({"network.size=3x1", "faults=[{link: [1, 2], kind: dead}]", "ni.reliable=true"});
  const Words capacity = cut + set({"network.level=capacity"});
  const Simulation pes = simulate(Words{"--firmware", "0,1=" + firmware("cut_off")} + capacity);
  EXPECT_EQ(pes.summary["status"], "ok");
  EXPECT_EQ(pes.summary["drops"]["unreachable"], 2);
  const Words tasks =
      set({"workload.kind=distributor", "network.size=4x4", "faults=[{router: 5, kind: dead}]"});
  EXPECT_EQ(simulate(capacity + tasks).summary["drops"], simulate(cut + tasks).summary["drops"]);
}

TEST_F(LevelAgreement, HardwareEqualsTheFlitLevelWhenLinksStopBeforeFullFifos) {
  const Words chip = Words{"--flits"} + set({"network.router=hermes", "links.bit_error_rate=0.01",
                                             "run={warmup_cycles: 0, cycles: 600}"});
  const Simulation flit = simulate(chip);
  ASSERT_FALSE(flit.summary["links"]["stopped"].empty());
  const Simulation rtl = simulate(chip + set({"network.level=hardware"}));
  EXPECT_EQ(nocvp({"diff", flit.folder, rtl.folder}).status, 0);
  EXPECT_EQ(rtl.summary["by_link"], flit.summary["by_link"]);
}

// A CRC of 16 bits misses one in 65,536 of the frames that such noise hits.
TEST_F(LevelAgreement, HardwareEqualsTheFlitLevelWhenTheCrcMissesErrors) {
  const Words chip = set({"network={router: hermes, size: 2x1}", "traffic.rate=0.4",
                          "links={bit_error_rate: 0.3, fail_stop_errors: 0}",
                          "run={warmup_cycles: 0, cycles: 100000, drain_cycles: 0}"});
  const nlohmann::json flit = simulate(chip).summary;
  const nlohmann::json rtl = simulate(chip + set({"network.level=hardware"})).summary;
  EXPECT_EQ(rtl.at("links"), flit.at("links"));
  EXPECT_EQ(rtl.at("packets"), flit.at("packets"));
}

TEST_F(LevelAgreement, SharesLieBetweenZeroAndOneInAWindowOfOneCycle) {
  for (const char* const network :
       {"network.router=hermes", "network={router: hermes, level: hardware}",
        "network.level=capacity", "network.level=interface",
        "network={router: hermes, level: capacity}"}) {
    for (unsigned warmup = 100; warmup < 106; ++warmup) {
      const nlohmann::json summary =
          simulate(
              set({network, "network.size=3x2", "traffic={rate: 0.9, packet_flits: 12}",
                   fmt::format("run={{warmup_cycles: {}, cycles: 1, drain_cycles: 0}}", warmup)}))
              .summary.flatten();
      for (const auto& [name, value] : summary.items()) {
        if (name.find("utilisation") != std::string::npos && value.is_number()) {
          ASSERT_THAT(value.get<double>(), testing::AllOf(testing::Ge(0), testing::Le(1)))
              << network << ' ' << name;
        }
      }
    }
  }
}

TEST_F(LevelAgreement, TheOverloadedNodeDoesNotDependOnTheOrderOfSteps) {
  for (unsigned seed = 1; seed <= 4; ++seed) {
    const Words keys =
        set({fmt::format("seed={}", seed), "ni.queue_packets=40",
             "traffic={rate: 1, packet_flits: 1}", "run={warmup_cycles: 0, cycles: 300}"});
    const nlohmann::json plain = simulate(keys).summary;
    ASSERT_EQ(plain["status"], "saturated");
    EXPECT_EQ(simulate(keys + set({"run.shuffle_steps=true"})).summary["reasons"],
              plain["reasons"]);
  }
}

TEST_F(LevelAgreement, NoHeadLeavesTheQueueSwitchBeforeItHasEntered) {
  for (const char* const interface : {"ni.reliable=true", "ni.queue_packets=4"}) {
    const Row packet =
        replay("67,2,2,4\n", set({"network.level=capacity",
                                  "capacity={switch: queue, service_cycles: 0}", interface}))
            .table("packets.csv")
            .at(0);
    EXPECT_LE(packet.number("created"), packet.number("head_in"));
    EXPECT_LE(packet.number("head_in"), packet.number("head_out"));
  }
}

}  // namespace
}  // namespace nocvp::test
