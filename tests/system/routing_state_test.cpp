// The routing algorithms that draw numbers, keep a state or read congestion.

#include <gmock/gmock.h>

#include "tests/system/measures.h"

namespace nocvp::test {
namespace {

// Returns how many packets from corner to corner of a 3x3 mesh take each path.
std::map<std::string, double> corner_path_shares(const std::string& routing) {
  constexpr unsigned kPackets = 2000;
  std::string rows;
  for (unsigned packet = 0; packet < kPackets; ++packet) {
    rows += fmt::format("{},0,8,1\n", 50 * packet);
  }
  Workspace workspace;
  const Words keys = set({"network={size: 3x3, routing: " + routing + "}"});
  std::map<std::string, std::string> paths;
  for (const Row& flit : workspace.replay(rows, Words{"--flits"} + keys).table("flits.csv")) {
    if (flit.at("event") == "hop" && flit.at("port") != "local") {
      paths[flit.at("packet")] += flit.at("port").front();
    }
  }
  std::map<std::string, double> shares;
  for (const auto& entry : paths) {
    shares[entry.second] += 1.0 / kPackets;
  }
  return shares;
}

auto path_with_share(const char* path, double share) {
  return testing::Pair(path, testing::DoubleNear(share, 0.035));
}

std::string status_with_routing(const Words& keys, const std::string& routing) {
  return Workspace()
      .simulate(set(keys + Words{"network.routing=" + routing, "run.cycles=4000"}))
      .summary["status"];
}

// Each phase has a uniform end. Along a side of k that is (k^2 - 1) / 3k links away in a mesh, and
// k / 4 in a torus, whatever the permutation.
TEST(RoutingWithState, ValiantTakesTwiceTheMeanDistance) {
  for (const auto& [topology, side_links] : {std::pair("mesh", 15.0 / 12), {"torus", 1.0}}) {
    for (const char* const pattern : {"neighbor", "bitcomp"}) {
      const auto packets = logged_packets(
          {fmt::format("network={{topology: {}, vcs: 4, routing: valiant}}", topology),
           fmt::format("traffic={{pattern: {}, packet_flits: 1, rate: 0.04}}", pattern)});
      double links = 0;
      double arrived = 0;
      for (const Row& packet : packets) {
        if (packet.at("status") == "delivered") {
          links += packet.real("routers") - 1;
          ++arrived;
        }
      }
      EXPECT_NEAR(links / arrived, 2 * 2 * side_links, 0.08) << topology << " " << pattern;
    }
  }
}

TEST(RoutingWithState, TheMinimalOnesTakeNoDetourEvenUnderLoad) {
  for (const std::string routing : {"romm", "o1turn", "adaptive_o1turn", "dyad"}) {
    unsigned arrived = 0;
    for (const Row& packet :
         logged_packets({"network={size: 5x4, routing: " + routing + "}", "traffic.rate=0.4",
                         "run={warmup_cycles: 0, cycles: 1000}"})) {
      if (packet.at("status") == "delivered") {
        ++arrived;
        ASSERT_EQ(packet.number("routers"),
                  1 + lattice_distance(packet.number("src"), packet.number("dst"), {5, 4}))
            << routing;
      }
    }
    EXPECT_GT(arrived, 1000) << routing;
  }
}

// ROMM goes by XY to one of the nine routers, and by XY from there. Five of them lie on the XY
// path.
TEST(RoutingWithState, EachPathIsAsLikelyAsTheAlgorithmSays) {
  using testing::UnorderedElementsAre;
  EXPECT_THAT(corner_path_shares("o1turn"),
              UnorderedElementsAre(path_with_share("eenn", 0.5), path_with_share("nnee", 0.5)));
  EXPECT_THAT(
      corner_path_shares("romm"),
      UnorderedElementsAre(path_with_share("eenn", 5.0 / 9), path_with_share("neen", 1.0 / 9),
                           path_with_share("enen", 1.0 / 9), path_with_share("nnee", 1.0 / 9),
                           path_with_share("enne", 1.0 / 9)));
  // With no congestion, UGAL takes the shortest path and DyAD a fixed one.
  EXPECT_THAT(corner_path_shares("ugal"), UnorderedElementsAre(path_with_share("eenn", 1)));
  EXPECT_EQ(corner_path_shares("dyad").size(), 1);
}

// Under transpose, XY puts k - 1 flows on one link. YX uses other links, so O1TURN halves that.
TEST(RoutingWithState, O1TurnDoublesTheThroughputOfTranspose) {
  const Words keys{"network={size: 6x6, vcs: 4}", "traffic={pattern: transpose, rate: 0.32}"};
  for (const auto& [routing, bound] : {std::pair("xy", "0.2000"), {"o1turn", "0.4000"}}) {
    EXPECT_THAT(
        Workspace()
            .nocvp(Words{"check"} + set(keys + Words{fmt::format("network.routing={}", routing)}))
            .out,
        testing::HasSubstr(fmt::format("traffic.rate {}", bound)));
  }
  EXPECT_EQ(status_with_routing(keys, "xy"), "saturated");
  EXPECT_EQ(status_with_routing(keys, "o1turn"), "ok");
  EXPECT_EQ(status_with_routing(keys, "adaptive_o1turn"), "ok");
}

// The shortest paths of a group's eight nodes share one link, which bounds their rate to 1/8.
TEST(RoutingWithState, DetoursCarryADragonflysWorstPattern) {
  const Words keys{"network={topology: dragonfly, concentration: 2, vcs: 6}",
                   "traffic={pattern: next_group, rate: 0.2}"};
  EXPECT_EQ(status_with_routing(keys, "dragonfly"), "saturated");
  EXPECT_EQ(status_with_routing(keys, "valiant"), "ok");
  EXPECT_EQ(status_with_routing(keys, "ugal"), "ok");
}

TEST(RoutingWithState, CheckPassesEachWhileItsPhasesHaveVcsOfTheirOwn) {
  Workspace workspace;
  for (const std::string keys :
       {"routing: o1turn", "routing: adaptive_o1turn", "routing: romm", "routing: valiant",
        "routing: ugal", "routing: dyad, vcs: 1", "routing: valiant, topology: torus, vcs: 4",
        "routing: ugal, topology: flattened_butterfly",
        "routing: valiant, topology: dragonfly, concentration: 2, vcs: 3",
        "routing: ugal, topology: dragonfly, concentration: 2, vcs: 3"}) {
    const ProcessResult check = workspace.nocvp(Words{"check"} + set({"network={" + keys + "}"}));
    EXPECT_EQ(check.status, 0) << keys << check.err;
    EXPECT_THAT(check.out, testing::HasSubstr("deadlock     none")) << keys;
  }
}

// On a VC that both phases share, packets take all eight turns. The cycle shows only if `check`
// follows every draw, and for UGAL also the congested case.
TEST(RoutingWithState, CheckFindsTheCycleOnAVcThatThePhasesShare) {
  Workspace workspace;
  for (const std::string routing : {"o1turn", "romm", "valiant", "ugal"}) {
    const ProcessResult check =
        workspace.nocvp(Words{"check"} +
                        set({"network={vcs: 3, share_middle_vc: true, routing: " + routing + "}"}));
    EXPECT_EQ(check.status, 1) << routing;
    EXPECT_THAT(check.out, testing::HasSubstr("deadlock     possible")) << routing;
    EXPECT_THAT(check.err, testing::HasSubstr("network.share_middle_vc")) << routing;
  }
}

// In that file's 2x2 mesh a packet takes 2R + 3 cycles through R routers. Valiant's way to a
// neighbour has 2 or 4 of them, and the minimal algorithms' way has 2.
TEST(RoutingWithState, VerifyFollowsEveryDraw) {
  Workspace workspace;
  for (const auto& [routing, most_routers] :
       {std::pair("valiant", 4), {"romm", 2}, {"o1turn", 2}}) {
    SCOPED_TRACE(routing);
    const ProcessResult verify = workspace.nocvp(
        Words{"verify", source_file("configs/verify/mesh-2x2.yaml"), "--out", "proof"} +
        set({fmt::format("network={{vcs: 2, routing: {}}}", routing),
             "verify={sources: 0, destinations: 1}"}));
    ASSERT_EQ(verify.status, 0) << verify.err;
    const auto proof = nlohmann::json::parse(read_file(workspace.path() / "proof/verify.json"));
    EXPECT_EQ(proof["verdict"], "proved");
    EXPECT_EQ(proof["latency_cycles"]["least"], 2 * 2 + 3);
    EXPECT_EQ(proof["latency_cycles"]["most"], 2 * most_routers + 3);
    EXPECT_EQ(workspace.simulate({"proof/worst.yaml"}).summary["latency_cycles"]["max"],
              2 * most_routers + 3);
  }
}

}  // namespace
}  // namespace nocvp::test
