#include <gtest/gtest.h>

#include <map>

#include "platform/model/traffic/synthetic_traffic.h"
#include "platform/observe/statistics/latency_histogram.h"
#include "tests/hw/networks.h"

namespace nocvp {
namespace {

constexpr unsigned kDraws = 200'000;

// The share of a source's packets that goes to each node, by default of an 8x8 mesh.
std::map<unsigned, double> destinations(const Config& config, const std::string& name,
                                        unsigned source, const std::string& network = "size: 8x8") {
  const auto topology = test::topology({"network={" + network + "}"});
  const auto pattern = PatternRegistry::make(name, config, *topology);
  RandomStream random(1, "test");
  std::map<unsigned, double> shares;
  for (unsigned draw = 0; draw < kDraws; ++draw) {
    shares[raw(pattern->destination(NodeId{source}, random))] += 1.0 / kDraws;
  }
  return shares;
}

TEST(Patterns, PermutationsFollowTheirDefinitions) {
  // Node 0b110001 is (1, 6).
  const std::map<std::string, unsigned> expected{{"transpose", 0b001110}, {"bitcomp", 0b001110},
                                                 {"bitrev", 0b100011},    {"shuffle", 0b100011},
                                                 {"tornado", 1 * 8 + 4},  {"neighbor", 7 * 8 + 2}};
  // Node 0b000011 is (3, 0).
  const std::map<std::string, unsigned> expected_too{
      {"transpose", 0b011000}, {"bitcomp", 0b111100},  {"bitrev", 0b110000},
      {"shuffle", 0b000110},   {"tornado", 3 * 8 + 6}, {"neighbor", 1 * 8 + 4}};
  for (const auto& [name, destination] : expected) {
    EXPECT_NEAR(destinations({}, name, 0b110001)[destination], 1, 1e-6) << name;
    EXPECT_NEAR(destinations({}, name, 0b000011)[expected_too.at(name)], 1, 1e-6) << name;
  }
  // The other diagonal mirrors (3, 0) to (7, 4).
  EXPECT_NEAR(destinations({}, "antitranspose", 3)[4 * 8 + 7], 1, 1e-6);
  EXPECT_FALSE(PatternRegistry::make("transpose", Config{}, *test::topology({}))->sends(NodeId{5}));
}

TEST(Patterns, UniformLeavesOutTheSourceUnlessAsked) {
  Config config;
  EXPECT_EQ(destinations(config, "uniform", 9).count(9), 0);
  EXPECT_NEAR(destinations(config, "uniform", 9)[63], 1.0 / 63, 0.001);
  config.traffic.include_self = true;
  EXPECT_NEAR(destinations(config, "uniform", 9)[9], 1.0 / 64, 0.001);
}

TEST(Patterns, HotspotAndLocalAimTheirShare) {
  Config config;
  config.traffic.hotspot_nodes = NodeSet::parse("3,4").value();
  EXPECT_NEAR(destinations(config, "hotspot", 9)[4], 0.2 / 2 + 0.8 / 63, 0.003);
  EXPECT_NEAR(destinations(config, "hotspot", 3)[4], 0.2 + 0.8 / 63, 0.003);
  config.traffic.local_hops = 2;
  // A corner has five nodes within two hops.
  EXPECT_NEAR(destinations(config, "local", 0)[9], 0.8 / 5 + 0.2 / 63, 0.003);
  EXPECT_NEAR(destinations(config, "local", 0)[10], 0.2 / 63, 0.001);
  config.traffic.local_fraction = 0.5;
  EXPECT_NEAR(destinations(config, "local", 0)[9], 0.5 / 5 + 0.5 / 63, 0.003);
}

TEST(Patterns, FollowTheTopology) {
  // Node 0 of a 4x4 torus has the neighbours 1, 3, 4 and 12, and that of a fat tree 1, 2 and 3.
  EXPECT_NEAR(destinations({}, "local", 0, "topology: torus")[12], 0.8 / 4 + 0.2 / 15, 0.003);
  EXPECT_NEAR(destinations({}, "local", 0, "topology: fat_tree")[2], 0.8 / 3 + 0.2 / 15, 0.003);
  EXPECT_NEAR(destinations({}, "neighbor", 0, "size: 4x4x2")[16 + 4 + 1], 1, 1e-6);
  EXPECT_NEAR(destinations({}, "tornado", 6, "topology: ring, size: 9")[(6 + 4) % 9], 1, 1e-6);
}

struct Drawn {
  double flits_per_cycle = 0;
  double same_cycle_share = 0;
  double single_flit_share = 0;
};

Drawn draw_traffic(Gaps gaps, Lengths lengths, Config config = {}) {
  config.traffic.gaps = gaps;
  config.traffic.lengths = lengths;
  const UniformPattern pattern(config, *test::topology({}));
  SyntheticTraffic traffic(config, pattern, std::vector<double>(16, 0.8));
  Drawn drawn;
  Cycle last = kNever;
  for (unsigned draw = 0; draw < kDraws; ++draw) {
    const PacketRequest packet = traffic.source(NodeId{0})->take();
    drawn.flits_per_cycle += packet.flits;
    drawn.same_cycle_share +=
        std::exchange(last, packet.created) == packet.created ? 1.0 / kDraws : 0;
    drawn.single_flit_share += packet.flits == 1 ? 1.0 / kDraws : 0;
  }
  drawn.flits_per_cycle /= static_cast<double>(raw(last));
  return drawn;
}

TEST(SyntheticTraffic, GapsAndLengthsHaveTheirDistributions) {
  const Drawn plain = draw_traffic(Gaps::kBernoulli, Lengths::kFixed);
  EXPECT_NEAR(plain.flits_per_cycle, 0.8, 0.008);
  EXPECT_EQ(plain.same_cycle_share, 0);
  EXPECT_EQ(plain.single_flit_share, 0);
  // Of a Poisson process with 0.2 packets a cycle, a share (1 - e^-0.2) / 0.2 is first in its
  // cycle.
  const Drawn bursty = draw_traffic(Gaps::kExponential, Lengths::kExponential);
  EXPECT_NEAR(bursty.flits_per_cycle, 0.8, 0.008);
  EXPECT_NEAR(bursty.same_cycle_share, 1 - (1 - std::exp(-0.2)) / 0.2, 0.003);
  EXPECT_NEAR(bursty.single_flit_share, 1.0 / 4, 0.004);
}

TEST(SyntheticTraffic, ARangeOfLengthsIsUniformAndKeepsTheRate) {
  Config config;
  config.traffic.packet_flits = 1;
  config.traffic.most_packet_flits = 5;
  const Drawn drawn = draw_traffic(Gaps::kBernoulli, Lengths::kFixed, config);
  EXPECT_NEAR(drawn.flits_per_cycle, 0.8, 0.008);
  EXPECT_NEAR(drawn.single_flit_share, 1.0 / 5, 0.004);
}

TEST(LatencyHistogram, GivesNearestRankPercentiles) {
  LatencyHistogram histogram;
  EXPECT_FALSE(histogram.figures());
  for (std::uint64_t cycles = 1; cycles <= 100; ++cycles) {
    histogram.add(cycles == 100 ? 5'000'000'000 : cycles);
  }
  const LatencyFigures figures = histogram.figures().value();
  EXPECT_EQ(figures.p50, 50);
  EXPECT_EQ(figures.p99, 99);
  EXPECT_EQ(figures.max, 5'000'000'000);
  EXPECT_DOUBLE_EQ(figures.mean, (4950 + 5e9) / 100);
}

}  // namespace
}  // namespace nocvp
