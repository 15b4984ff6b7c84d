// The sizes and the distances of the topologies with many ports, dimensions or stages, and links
// that are narrower than a flit.

#include <gmock/gmock.h>

#include "tests/system/measures.h"

namespace nocvp::test {
namespace {

struct GraphFormula {
  std::string keys;
  unsigned nodes;
  unsigned routers;
  unsigned one_way_links;
};

using LinksOfPair = std::function<unsigned(unsigned, unsigned)>;

// Expects that `check` passes and counts as the formula does. Returns a lone packet of each pair.
std::vector<Row> survey_graph(const GraphFormula& graph, const Words& keys = {}) {
  Workspace workspace;
  const Words flags = set(Words{"network={topology: " + graph.keys + "}"} + keys);
  const ProcessResult check = workspace.nocvp(Words{"check"} + flags);
  EXPECT_EQ(check.status, 0) << check.err;
  EXPECT_THAT(check.out,
              testing::HasSubstr(fmt::format("{} nodes, {} router", graph.nodes, graph.routers)));
  EXPECT_THAT(check.out, testing::HasSubstr(fmt::format(", {} one-way", graph.one_way_links)));
  const Simulation run = workspace.replay(lone_packets_of_all_pairs(graph.nodes), flags);
  EXPECT_EQ(run.summary["packets"]["delivered"], graph.nodes * (graph.nodes - 1));
  return run.table("packets.csv");
}

void expect_distances(const GraphFormula& graph, const LinksOfPair& links) {
  SCOPED_TRACE(graph.keys);
  for (const Row& packet : survey_graph(graph)) {
    const unsigned routers = 1 + links(packet.number("src"), packet.number("dst"));
    ASSERT_EQ(packet.number("routers"), routers) << packet.at("src") << " to " << packet.at("dst");
    ASSERT_EQ(packet_latency(packet), empty_network_latency(routers, 2));
  }
}

LinksOfPair on_lattice(const std::vector<unsigned>& sides, RowShape shape,
                       unsigned router_nodes = 1) {
  return [=](unsigned from, unsigned to) {
    return lattice_distance(from / router_nodes, to / router_nodes, sides, shape);
  };
}

TEST(TopologyFormulas, HoldWithSeveralNodesOnARouter) {
  expect_distances({"mesh, size: 3x2, concentration: 3", 18, 6, 14},
                   on_lattice({3, 2}, RowShape::kLine, 3));
  expect_distances({"torus, size: 5x3, concentration: 2", 30, 15, 15 * 4},
                   on_lattice({5, 3}, RowShape::kRing, 2));
  expect_distances({"ring, size: 6, concentration: 2", 12, 6, 6 * 2},
                   on_lattice({6}, RowShape::kRing, 2));
  expect_distances({"mesh, size: 3x2, concentration: 2x2", 24, 6, 14},
                   [](unsigned from, unsigned to) {
                     const auto router = [](unsigned node) { return node / 12 * 3 + node % 6 / 2; };
                     return lattice_distance(router(from), router(to), {3, 2});
                   });
}

TEST(TopologyFormulas, HoldForMeshesAndToriOfManyDimensions) {
  expect_distances({"mesh, size: 2x3x2x2", 24, 24, 2 * (12 + 16 + 12 + 12)},
                   on_lattice({2, 3, 2, 2}, RowShape::kLine));
  expect_distances({"mesh, size: 2x2x2x2x2", 32, 32, 32 * 5},
                   on_lattice({2, 2, 2, 2, 2}, RowShape::kLine));
  expect_distances({"torus, size: 3x3x3x4", 108, 108, 108 * 8},
                   on_lattice({3, 3, 3, 4}, RowShape::kRing));
}

TEST(TopologyFormulas, AFlattenedButterflyTakesOneLinkInEachDimension) {
  expect_distances({"flattened_butterfly, size: 4x3, concentration: 2", 24, 12, 12 * (3 + 2)},
                   on_lattice({4, 3}, RowShape::kAllJoined, 2));
  expect_distances({"flattened_butterfly, size: 18x2", 36, 36, 36 * (17 + 1)},
                   on_lattice({18, 2}, RowShape::kAllJoined));
}

TEST(TopologyFormulas, AFlattenedButterflysLinksCanTakeTimeByTheirLength) {
  for (const Row& packet :
       survey_graph({"flattened_butterfly, size: 4x4, link_delay: by_length", 16, 16, 16 * 6})) {
    const unsigned length = lattice_distance(packet.number("src"), packet.number("dst"), {4, 4});
    const std::uint64_t routers = packet.number("routers");
    ASSERT_EQ(packet_latency(packet), empty_network_latency(routers, 2) - (routers - 1) + length);
  }
}

// A k-ary n-fly has n stages of k^(n-1) switches, and a crossbar is one stage.
TEST(TopologyFormulas, EveryPacketPassesEachStageOfAButterfly) {
  const auto always = [](unsigned links) { return [=](unsigned, unsigned) { return links; }; };
  expect_distances({"butterfly, size: 16", 16, 4 * 8, 3 * 16}, always(3));
  expect_distances({"butterfly, size: 27, radix: 3", 27, 3 * 9, 2 * 27}, always(2));
  expect_distances({"crossbar, size: 20", 20, 1, 0}, always(0));
}

TEST(TopologyFormulas, APacketClimbsAKaryTreeToTheNearestAncestor) {
  const auto up_and_down = [](unsigned radix) {
    return [=](unsigned from, unsigned to) {
      unsigned links = 0;
      for (unsigned below = radix; from / below != to / below; below *= radix) {
        links += 2;
      }
      return links;
    };
  };
  expect_distances({"k_ary_tree, size: 16", 16, 4 * 8, 2 * 3 * 16}, up_and_down(2));
  expect_distances({"k_ary_tree, size: 27, radix: 3, routing: adaptive_ancestor", 27, 27, 4 * 27},
                   up_and_down(3));
  expect_distances({"k_ary_tree, size: 81, radix: 9", 81, 2 * 9, 2 * 81}, up_and_down(9));
}

// With a routers in a group and h global links each, there are a * h + 1 groups. One router in a of
// each group has the link to a given other group, and the rest need a local link.
TEST(TopologyFormulas, ADragonflyTakesOneGlobalLinkAndAtMostTwoLocalOnes) {
  std::map<std::uint64_t, unsigned> far_pairs_by_routers;
  for (const Row& packet : survey_graph({"dragonfly, concentration: 2", 72, 4 * 9, 36 * (3 + 2)},
                                        {"links.global_latency_cycles=11"})) {
    const std::uint64_t routers = packet.number("routers");
    const bool is_far = packet.number("src") / 8 != packet.number("dst") / 8;
    ASSERT_EQ(packet_latency(packet), empty_network_latency(routers, 2) + (is_far ? 10 : 0));
    if (is_far) {
      ++far_pairs_by_routers[routers];
    } else {
      ASSERT_EQ(routers, packet.number("src") / 2 == packet.number("dst") / 2 ? 1 : 2);
    }
  }
  constexpr unsigned kSixteenth = 72 * 64 / 16;
  EXPECT_EQ(far_pairs_by_routers, (std::map<std::uint64_t, unsigned>{
                                      {2, kSixteenth}, {3, 6 * kSixteenth}, {4, 9 * kSixteenth}}));
}

Words narrow_link(Workspace& workspace, unsigned bits) {
  const std::string graph = workspace.write(
      "graph.csv", fmt::format("from,to,latency_cycles,flit_bits\n0,1,3,{}\n", bits));
  return set({"network={topology: custom, size: 2, buffer_flits: 16, graph: " + graph + "}"});
}

// A flit has crossed once its last part has. In the router behind the link the tail gains the two
// cycles that only the head needs there.
TEST(NarrowLink, SerialisesEachFlit) {
  Workspace workspace;
  for (const auto& [bits, parts] : {std::pair(32U, 1U), {16U, 2U}, {12U, 3U}, {1U, 32U}}) {
    const auto packets = workspace.replay("0,0,1,1\n1000,1,0,10\n", narrow_link(workspace, bits))
                             .table("packets.csv");
    const std::uint64_t head = empty_network_latency(2, 1) + (3 - 1) + (parts - 1);
    EXPECT_EQ(packet_latency(packets.at(0)), head) << bits;
    EXPECT_EQ(packet_latency(packets.at(1)), head + std::max(9U, 9 * parts - 2)) << bits;
  }
}

TEST(NarrowLink, CarriesItsShareOfAFlitInEachCycleWhateverTheRouter) {
  Workspace workspace;
  for (const char* const option : {"vcs: 4", "speculation: true", "hold_switch: true",
                                   "internal_speedup: 2", "input_speedup: 2, output_speedup: 2"}) {
    const Simulation run = workspace.simulate(
        narrow_link(workspace, 8) +
        set({fmt::format("network={{{}}}", option), "traffic.rate=0.6", "run.drain_cycles=0"}));
    EXPECT_NEAR(run.summary["throughput"]["accepted"], 8.0 / 32, 0.003) << option;
  }
}

}  // namespace
}  // namespace nocvp::test
