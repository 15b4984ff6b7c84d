// Bursts, mixed lengths, weighted hotspots, permutations, batches, timed flows and background load.

#include <gmock/gmock.h>

#include <set>

#include "tests/system/measures.h"

namespace nocvp::test {
namespace {

// Returns the share of the packets that has each value of a column.
std::map<std::uint64_t, double> shares_by(const std::vector<Row>& packets, const char* column) {
  std::map<std::uint64_t, double> shares;
  for (const Row& packet : packets) {
    shares[packet.number(column)] += 1 / static_cast<double>(packets.size());
  }
  return shares;
}

// A node is on for a quarter of the time, and then creates a packet with the chance 0.4. After a
// packet its burst goes on with the chance 1 - 1/20.
TEST(TrafficShapes, BurstsKeepTheMeanRateAndCrowdThePackets) {
  Workspace workspace;
  const Simulation run = workspace.simulate(
      Words{"--flits"} +
      set({"network.size=2x1", "run.cycles=150000",
           "traffic={rate: 0.1, packet_flits: 1, burst_cycles: 20, idle_cycles: 60}"}));
  EXPECT_NEAR(run.summary["throughput"]["offered"], 0.1, 0.006);
  std::set<std::pair<std::uint64_t, std::uint64_t>> created;
  for (const Row& packet : run.table("packets.csv")) {
    created.emplace(packet.number("src"), packet.number("created"));
  }
  double followed = 0;
  for (const auto& [node, cycle] : created) {
    followed += static_cast<double>(created.count({node, cycle + 1}));
  }
  EXPECT_NEAR(followed / static_cast<double>(created.size()), 0.4 * 0.95, 0.01);
}

TEST(TrafficShapes, AMixOfLengthsFollowsItsWeightsAndKeepsTheRate) {
  Workspace workspace;
  const Simulation run = workspace.simulate(
      Words{"--flits"} + set({"traffic={rate: 0.15, packet_mix: {1: 5, 4: 2, 9: 1}}"}));
  EXPECT_NEAR(run.summary["throughput"]["offered"], 0.15, 0.007);
  const auto shares = shares_by(run.table("packets.csv"), "flits");
  ASSERT_EQ(shares.size(), 3);
  EXPECT_NEAR(shares.at(1), 5.0 / 8, 0.015);
  EXPECT_NEAR(shares.at(4), 2.0 / 8, 0.015);
}

TEST(TrafficShapes, HotspotsShareTheirPacketsByWeight) {
  const auto shares = shares_by(
      logged_packets({"traffic={pattern: hotspot, hotspot_fraction: 0.6, include_self: true, rate: "
                      "0.05, packet_flits: 1, hotspot_weights: {2: 3, 9-10: 0.5}}"}),
      "dst");
  EXPECT_NEAR(shares.at(2), 0.6 * 3 / 4 + 0.4 / 16, 0.015);
  EXPECT_NEAR(shares.at(9), 0.6 * 0.5 / 4 + 0.4 / 16, 0.01);
  EXPECT_NEAR(shares.at(10), 0.6 * 0.5 / 4 + 0.4 / 16, 0.01);
  EXPECT_NEAR(shares.at(0), 0.4 / 16, 0.005);
}

TEST(TrafficShapes, ARandomPermutationMovesEveryNodeAndFollowsItsSeed) {
  const auto targets = [](const Words& keys) {
    std::map<std::string, std::string> by_source;
    std::set<std::string> reached;
    for (const Row& packet :
         logged_packets(keys + Words{"network.size=5x3", "traffic.pattern=random_permutation",
                                     "run.cycles=100"})) {
      EXPECT_EQ(by_source.emplace(packet.at("src"), packet.at("dst")).first->second,
                packet.at("dst"));
      EXPECT_NE(packet.at("src"), packet.at("dst"));
      reached.insert(packet.at("dst"));
    }
    EXPECT_EQ(reached.size(), 15);
    return by_source;
  };
  EXPECT_NE(targets({"seed=1"}), targets({"seed=2"}));
  EXPECT_EQ(targets({"seed=1", "traffic.permutation_seed=9"}),
            targets({"seed=2", "traffic.permutation_seed=9"}));
}

TEST(TrafficShapes, ABatchBeginsWhenTheOneBeforeHasArrived) {
  Workspace workspace;
  const Simulation run =
      workspace.simulate(Words{"--flits"} + set({"traffic={batch_packets: 10, batches: 3}"}));
  EXPECT_EQ(run.summary["status"], "ok");
  std::vector<Row> packets = run.table("packets.csv");
  ASSERT_EQ(packets.size(), 3 * 16 * 10);
  ASSERT_EQ(run.summary["batch_cycles"].size(), 3);
  std::sort(packets.begin(), packets.end(), [](const Row& left, const Row& right) {
    return left.number("created") < right.number("created");
  });
  std::uint64_t start = 0;
  auto first = packets.begin();
  for (const std::uint64_t cycles : run.summary["batch_cycles"]) {
    const std::vector<Row> batch(first, first + 160);
    first += 160;
    EXPECT_THAT(shares_by(batch, "src"),
                testing::Each(testing::Pair(testing::_, testing::DoubleNear(1.0 / 16, 1e-9))));
    EXPECT_EQ(batch.front().number("created"), start);
    start += cycles;
    EXPECT_EQ(shares_by(batch, "tail_out").rbegin()->first + 1, start);
  }
}

// A node sends its next packet in the cycle after the one before has arrived.
TEST(TrafficShapes, ABatchWithOneOutstandingPacketTakesTheSumOfItsLatencies) {
  const Simulation run = Workspace().simulate(
      set({"network.size=2x1", "traffic={batch_packets: 25, outstanding: 1}"}));
  EXPECT_EQ(run.summary["batch_cycles"][0], 25 * (empty_network_latency(2, 4) + 1));
}

TEST(TrafficShapes, AFlowSendsAtItsRateOnlyWhileItIsOn) {
  Workspace workspace;
  const std::string table =
      workspace.write("flows.csv",
                      "src,dst,packet_rate,on_cycle,off_cycle,period_cycles\n"
                      "0,1,0.2,100,300,1000\n0,2,0.1,,,\n3,4,0.25,2000,6000,\n");
  std::map<std::uint64_t, double> counts;
  for (const Row& packet :
       logged_packets({"traffic={pattern: table, packet_flits: 1, table: " + table + "}",
                       "run={warmup_cycles: 0, cycles: 30000}"})) {
    const std::uint64_t cycle = packet.number("created");
    const std::uint64_t target = packet.number("dst");
    ASSERT_TRUE(target != 1 || (cycle % 1000 >= 100 && cycle % 1000 < 300)) << cycle;
    ASSERT_TRUE(target != 4 || (cycle >= 2000 && cycle < 6000)) << cycle;
    counts[target] += cycle < 30000 ? 1 : 0;
  }
  EXPECT_NEAR(counts[1], 0.2 * 200 * 30, 100);
  EXPECT_NEAR(counts[2], 0.1 * 30000, 160);
  EXPECT_NEAR(counts[4], 0.25 * 4000, 90);
}

TEST(TrafficShapes, BackgroundTrafficRunsForAsLongAsAWorkloadAndSlowsIt) {
  Workspace workspace;
  const std::string graph = workspace.write(
      "tasks.yaml",
      "tasks:\n  a: {node: 0, cycles: 10, sends: {b: 2000}}\n  b: {node: 15, cycles: 10}\n");
  const Words tasks = set({"workload={iterations: 8, graph: " + graph + "}"});
  const Simulation alone = workspace.simulate(tasks);
  const Simulation beside = workspace.simulate(
      tasks + Words{"--flits"} + set({"traffic={rate: 0.1, packet_flits: 3, node_rates: {0: 0}}"}));
  EXPECT_EQ(beside.summary["status"], "ok") << beside.err;
  EXPECT_GT(beside.summary["cycles"], alone.summary["cycles"]);
  const std::vector<Row> packets = beside.table("packets.csv");
  const auto of_tasks = std::count_if(packets.begin(), packets.end(),
                                      [](const Row& packet) { return packet.at("src") == "0"; });
  EXPECT_EQ(alone.summary["packets"]["delivered"], of_tasks);
  const auto background = static_cast<double>(packets.size() - of_tasks);
  EXPECT_NEAR(3 * background / 15 / beside.summary["cycles"].get<double>(), 0.1, 0.01);
}

}  // namespace
}  // namespace nocvp::test
