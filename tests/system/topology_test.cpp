#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/support/workspace.h"

namespace nocvp::test {
namespace {

using testing::HasSubstr;

// The links between routers on a shortest path, from the definition of each topology.
using Distance = std::function<unsigned(unsigned, unsigned)>;

Distance on_grid(const std::vector<unsigned>& sides, const std::string& kind) {
  return [=](unsigned from, unsigned to) {
    unsigned links = 0;
    for (const unsigned side : sides) {
      const unsigned ahead = (to % side + side - from % side) % side;
      const unsigned straight = std::max(from % side, to % side) - std::min(from % side, to % side);
      const unsigned round = kind == "torus" ? std::min(ahead, side - ahead) : ahead;
      links += kind == "mesh" ? straight : round;
      from /= side;
      to /= side;
    }
    return links;
  };
}

unsigned on_fat_tree(unsigned from, unsigned to) {
  unsigned links = 0;
  while ((from /= 4) != (to /= 4)) {
    links += 2;
  }
  return links;
}

unsigned on_ternary_tree(unsigned from, unsigned to) {
  unsigned links = 0;
  for (; from != to; ++links) {
    unsigned& deeper = from > to ? from : to;
    deeper = (deeper - 1) / 3;
  }
  return links;
}

struct Network {
  std::string keys;
  unsigned nodes;
  Distance distance;
};

std::vector<Network> networks() {
  return {{"topology: mesh, size: 3x2x2", 12, on_grid({3, 2, 2}, "mesh")},
          {"topology: mesh, size: 1x1x3", 3, on_grid({1, 1, 3}, "mesh")},
          {"topology: torus, size: 5x3", 15, on_grid({5, 3}, "torus")},
          {"topology: torus, size: 2x1", 2, on_grid({2}, "torus")},
          {"topology: torus, size: 4x2x3", 24, on_grid({4, 2, 3}, "torus")},
          {"topology: one_way_torus, size: 3x2", 6, on_grid({3, 2}, "one_way")},
          {"topology: ring, size: 7", 7, on_grid({7}, "torus")},
          {"topology: ring, size: 2", 2, on_grid({2}, "torus")},
          {"topology: one_way_ring, size: 5", 5, on_grid({5}, "one_way")},
          {"topology: fat_tree, size: 64", 64, on_fat_tree},
          {"topology: fat_tree, size: 7", 7, on_fat_tree},
          {"topology: fat_tree, size: 3", 3, on_fat_tree},
          {"topology: tree, tree_arity: 3, size: 15", 15, on_ternary_tree}};
}

std::string all_pairs(unsigned nodes, unsigned flits) {
  std::string rows;
  for (unsigned pair = 0; pair < nodes * nodes; ++pair) {
    if (pair / nodes != pair % nodes) {
      rows += fmt::format("{},{},{},{}\n", 200 * pair, pair / nodes, pair % nodes, flits);
    }
  }
  return rows;
}

class EachTopology : public testing::TestWithParam<Network> {};

TEST_P(EachTopology, ALonePacketTakesAShortestPathInTheTimeOfEachRouter) {
  constexpr unsigned kFlits = 4;
  const Network& network = GetParam();
  // Cycles for each router, and beyond those and the flits.
  const std::map<std::string, std::pair<unsigned, int>> routers{
      {"vc", {5, 1}},
      {"vc, flow_control: on_off", {5, 1}},
      {"vc, output_buffer_flits: 2", {5, 1}},
      {"hermes", {5, -1}},
      {"deflection", {1, -1}}};
  for (const auto& [router, cycles] : routers) {
    // On a torus, Hermes would else go the longer ways of up*/down*.
    const bool is_torus =
        network.keys.find("topology: torus") == 0 || network.keys.find("topology: ring") == 0;
    Workspace workspace;
    const Simulation run =
        workspace.replay(all_pairs(network.nodes, kFlits),
                         set({fmt::format("network={{{}, router: {}{}}}", network.keys, router,
                                          is_torus && router == "hermes" ? ", routing: xy" : "")}));
    EXPECT_EQ(run.summary["packets"]["delivered"], network.nodes * (network.nodes - 1));
    for (const Row& packet : run.table("packets.csv")) {
      const unsigned passed = network.distance(packet.number("src"), packet.number("dst")) + 1;
      ASSERT_EQ(packet.number("routers"), passed) << router << ", packet " << packet.at("id");
      ASSERT_EQ(packet.number("tail_out") - packet.number("created"),
                cycles.first * passed + kFlits + cycles.second)
          << router << ", packet " << packet.at("id");
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Network, EachTopology, testing::ValuesIn(networks()));

TEST(Topology, ASingleNodeWorksOnEach) {
  for (const std::string topology :
       {"torus", "one_way_torus", "ring", "one_way_ring", "fat_tree", "tree"}) {
    const Simulation run =
        Workspace().replay("0,0,0,4\n", set({"network={size: 1x1, topology: " + topology + "}"}));
    EXPECT_EQ(run.summary["latency_cycles"]["max"], 5 + 4 + 1) << topology;
  }
}

TEST(Topology, TheFatTreeIsWiredAsAButterfly) {
  const Simulation run = Workspace().simulate(set({"network={topology: fat_tree, size: 64}"}));
  EXPECT_EQ(run.summary["network"]["routers"], 16 + 8 + 4);
  std::map<std::pair<unsigned, std::string>, unsigned> ends;
  for (const nlohmann::json& link : run.summary["by_link"]) {
    if (link["kind"] == "router") {
      ends[{link["from"], link["port"]}] = link["to"];
      EXPECT_GT(link["flits"], 0);
    }
  }
  // Switch 6 of level 1 has the parents 2 and 3 of level 2; switch 3 of that has 1 and 3 of
  // level 3.
  EXPECT_EQ((ends[{6, "up0"}]), 16 + 2);
  EXPECT_EQ((ends[{6, "up1"}]), 16 + 3);
  EXPECT_EQ((ends[{16 + 3, "down2"}]), 6);
  EXPECT_EQ((ends[{16 + 3, "up0"}]), 24 + 1);
  EXPECT_EQ((ends[{16 + 3, "up1"}]), 24 + 3);
  EXPECT_EQ((ends[{24 + 3, "down1"}]), 16 + 3);
}

Words custom(Workspace& workspace, const std::string& graph) {
  return set({"network.topology=custom", "network.graph=" + workspace.write("graph.csv", graph)});
}

TEST(CustomGraph, HasOneWayLinksAndALatencyForEach) {
  Workspace workspace;
  const Words graph =
      custom(workspace, "From,To,Latency (cycles),One Way\n0,1,,\n1,2,3,\n2,0,1,yes\n0,2,20,yes\n");
  const Simulation run =
      workspace.replay("0,0,2,1\n100,2,0,1\n200,2,1,1\n",
                       graph + set({"network.routing=shortest_path"}) + Words{"--flits"});
  // 4 cycles in each router, those of the links, and 3 for the flit and the node's own links.
  const std::vector<Row> packets = run.table("packets.csv");
  EXPECT_EQ(packets[0].number("tail_out"), 4 * 3 + (1 + 3) + 3);
  EXPECT_EQ(packets[1].number("tail_out"), 100 + 4 * 2 + 1 + 3);
  EXPECT_EQ(packets[2].number("tail_out"), 200 + 4 * 2 + 3 + 3);
  EXPECT_THAT(workspace.nocvp({"trace", run.folder, "--packet", "0"}).out,
              HasSubstr("Latency 19 cycles: 19 unhindered, 0 in which the head waited"));
  const Simulation again =
      workspace.simulate({workspace.write("again.json", run.summary["config"].dump())});
  EXPECT_EQ(again.results(), run.results());
}

TEST(CustomGraph, CanHangSeveralNodesOnARouter) {
  Workspace workspace;
  const Simulation run =
      workspace.replay("0,0,1,1\n100,1,2,1\n",
                       custom(workspace, "from,to\nnode 0,0\n0,Node1\nnode 2,2\n0,1\n1,2\n"));
  EXPECT_EQ(run.table("packets.csv")[0].number("routers"), 1);
  EXPECT_EQ(run.table("packets.csv")[1].number("routers"), 3);
}

TEST(CustomGraph, IsRefusedWithItsLineOrPair) {
  std::string star = "from,to\n";
  for (unsigned leaf = 1; leaf <= 256; ++leaf) {
    star += fmt::format("0,{}\n", leaf);
  }
  const std::map<std::string, std::string> messages{
      {"from,to\n0,1\n2,3\n", "no path leads from node 0 to node 2"},
      {"from,to\n0,2\n", "no path leads from node 0 to node 1"},
      {"from,to,one_way\n0,1,\n1,2,true\n", "no path leads from node 2 to node 0"},
      {"from,to\n0,1\n1,0\n", "graph.csv:3: there already is a link from 1 to 0"},
      {"from,to\n1,1\n", "graph.csv:2: this link joins router 1 to itself"},
      {"from,to,latency\n0,1,0\n", "graph.csv:2: latency is '0'"},
      {"from,to,one_way\n0,1,maybe\n", "graph.csv:2: one_way is 'maybe'"},
      {"from,to\nnode 1,0\n", "there is a node 1 and no node 0"},
      {"from,to,onway\n0,1,true\n", "graph.csv:1: the column 'onway' would be ignored"},
      {"from,to\n", "there is no link"},
      {star, "router 0 is over the limit of 256 ports"}};
  for (const auto& [graph, message] : messages) {
    Workspace workspace;
    for (const char* command : {"run", "check"}) {
      const ProcessResult result = workspace.nocvp(Words{command} + custom(workspace, graph));
      EXPECT_EQ(result.status, 2) << graph;
      EXPECT_THAT(result.err, HasSubstr(message));
    }
  }
}

class EachRouter : public testing::TestWithParam<std::string> {};

TEST_P(EachRouter, RunsMatmulOnEveryTopology) {
  Workspace workspace;
  const std::string graph = workspace.write(
      "graph.csv", "from,to,latency,one_way\n0,1,2,1\n1,2,1,1\n2,0,1,1\n2,3,2,0\n3,4,1,0\n");
  for (const std::string& network :
       Words{"topology: mesh, size: 3x3", "topology: mesh, size: 2x2x3",
             "topology: torus, size: 4x3", "topology: torus, size: 3x2x2",
             "topology: one_way_torus, size: 3x3", "topology: ring, size: 7",
             "topology: one_way_ring, size: 5", "topology: fat_tree, size: 16",
             "topology: tree, size: 10", "topology: custom, graph: " + graph}) {
    const Simulation run =
        workspace.simulate(Words{"--firmware", firmware("matmul")} +
                           set({fmt::format("network={{{}, router: {}}}", network, GetParam())}));
    EXPECT_EQ(run.summary["status"], "ok") << network << run.err;
    EXPECT_GE(run.summary["packets"]["delivered"], 100);
  }
}

INSTANTIATE_TEST_SUITE_P(Kind, EachRouter,
                         testing::Values("vc", "vc, flow_control: on_off",
                                         "vc, output_buffer_flits: 4", "hermes", "deflection",
                                         "deflection, priority: fixed"));

TEST(ConcentratedTorus, OfHermesRoutersIsRoutedUpAndDown) {
  const ProcessResult check = Workspace().nocvp(
      Words{"check"} + set({"network={topology: torus, concentration: 2, router: hermes}"}));
  EXPECT_EQ(check.status, 0) << check.err;
  EXPECT_THAT(check.out, HasSubstr("hermes router, up_down routing"));
}

}  // namespace
}  // namespace nocvp::test
