#include <fmt/format.h>
#include <gmock/gmock.h>

#include <set>

#include "tests/support/workspace.h"

namespace nocvp::test {
namespace {

using testing::HasSubstr;
using testing::Not;

TEST(Check, PassesTwelveOfTheSixteenTurnModels) {
  // Glass and Ni: a pair fails if it forbids both turns between two directions.
  const std::set<std::string> unsafe{"north_east, east_north", "east_south, south_east",
                                     "south_west, west_south", "west_north, north_west"};
  Workspace workspace;
  unsigned passed = 0;
  for (const char* clockwise : {"north_east", "east_south", "south_west", "west_north"}) {
    for (const char* anticlockwise : {"north_west", "west_south", "south_east", "east_north"}) {
      const std::string turns = fmt::format("{}, {}", clockwise, anticlockwise);
      const ProcessResult check =
          workspace.nocvp(Words{"check"} + set({"network.routing=turn_model",
                                                "network.forbidden_turns=[" + turns + "]"}));
      EXPECT_EQ(check.status, unsafe.count(turns)) << turns << check.err;
      EXPECT_THAT(check.out,
                  HasSubstr(check.status == 0 ? "deadlock     none" : "deadlock     possible"));
      passed += check.status == 0 ? 1 : 0;
    }
  }
  EXPECT_EQ(passed, 12);
}

TEST(Check, FailsAOneWayRingWithOneVcAndPassesItWithADateline) {
  Workspace workspace;
  const Words ring = set({"network={topology: one_way_ring, size: 4, buffer_flits: 2}"});
  const std::string full_circle = "0,0,3,32\n0,1,0,32\n0,2,1,32\n0,3,2,32\n";
  const ProcessResult unsafe = workspace.nocvp(Words{"check"} + ring + set({"network.vcs=1"}));
  EXPECT_EQ(unsafe.status, 1);
  EXPECT_THAT(unsafe.out,
              HasSubstr("  router 0 east to router 1, VC 0\n  router 1 east to router 2, VC 0\n"
                        "  router 2 east to router 3, VC 0\n  router 3 east to router 0, VC 0\n"));
  EXPECT_THAT(unsafe.err, HasSubstr("raise network.vcs to 2"));
  for (const std::string router : {"vc", "hermes, buffer_flits: 4", "vc, output_buffer_flits: 2",
                                   "vc, flow_control: on_off, buffer_flits: 6"}) {
    const Simulation stuck =
        workspace.replay(full_circle, ring + set({"network={vcs: 1, router: " + router + "}"}));
    EXPECT_EQ(stuck.summary["status"], "deadlock");
    EXPECT_THAT(stuck.err, HasSubstr("warning: this network can deadlock"));
    EXPECT_THAT(stuck.err, HasSubstr("wait for each other in a cycle")) << router;
  }

  EXPECT_EQ(workspace.nocvp(Words{"check"} + ring + set({"network.routing=xy"})).status, 1);
  const ProcessResult safe =
      workspace.nocvp(Words{"check"} + ring + set({"network.routing=dateline"}));
  EXPECT_EQ(safe.status, 0);
  EXPECT_THAT(safe.out, HasSubstr("all 12 pairs"));
  const Simulation run = workspace.replay(full_circle, ring);
  EXPECT_EQ(run.summary["status"], "ok");
  EXPECT_EQ(run.err, "");
}

TEST(Check, FindsACycleThatOnlyOverridesMake) {
  Workspace workspace;
  const ProcessResult check = workspace.nocvp(
      Words{"check"} + set({"network.size=2x2", "network.router_routing={1-2: yx}"}));
  EXPECT_EQ(check.status, 1);
  EXPECT_THAT(check.out, HasSubstr("these 4 channels"));
  EXPECT_EQ(
      workspace.nocvp(Words{"check"} + set({"network.size=2x2", "network.router_routing={1: yx}"}))
          .status,
      0);
}

// Graphviz's own list of what it draws.
std::string drawn(Workspace& workspace, const std::string& file) {
  const ProcessResult dot =
      run_process({NOCVP_DOT, "-Tplain", "nocvp-out/" + file}, workspace.path());
  EXPECT_EQ(dot.status, 0);
  EXPECT_THAT(dot.err, Not(HasSubstr("rror")));
  return dot.out;
}

std::size_t occurrences(const std::string& text, const std::string& part) {
  std::size_t count = 0;
  for (std::size_t at = text.find(part); at != std::string::npos; at = text.find(part, at + 1)) {
    ++count;
  }
  return count;
}

TEST(Check, WritesGraphvizAndLeavesARunsResultsAlone) {
  Workspace workspace;
  ASSERT_EQ(workspace.nocvp({"run"}).status, 0);
  EXPECT_EQ(workspace.nocvp(Words{"check"} + set({"network={topology: torus, size: 5x5, vcs: 1}"}))
                .status,
            1);
  EXPECT_EQ(occurrences(drawn(workspace, "topology.dot"), "\nnode "), 25);
  EXPECT_EQ(occurrences(drawn(workspace, "topology.dot"), " red\n"), 5);
  EXPECT_EQ(occurrences(drawn(workspace, "cycle.dot"), "\nedge "), 5);

  EXPECT_EQ(
      workspace.nocvp(Words{"check"} + set({"network={topology: fat_tree, size: 16}"})).status, 0);
  EXPECT_EQ(occurrences(drawn(workspace, "topology.dot"), "\nedge "), 16 + 4 * 2);
  EXPECT_FALSE(std::filesystem::exists(workspace.path() / "nocvp-out/cycle.dot"));
  EXPECT_TRUE(std::filesystem::exists(workspace.path() / "nocvp-out/summary.json"));
}

TEST(Check, RefusesWhatCannotWorkTogetherWithTheReason) {
  const std::vector<std::pair<Words, std::string>> cases{
      {{"network={topology: torus, routing: odd_even}"},
       "odd_even routing needs a two-dimensional mesh"},
      {{"network={topology: tree, routing: xy}"},
       "xy routing needs a mesh, a torus, a ring or a flattened butterfly"},
      {{"network={routing: fat_tree}"}, "needs a fat tree"},
      {{"network={routing: table}"}, "set network.routes"},
      {{"network={topology: torus, routing: minimal_adaptive}"}, "needs 3 VCs"},
      {{"network={routing: minimal_adaptive, flow_control: on_off}"},
       "must know when the next buffer is empty"},
      {{"network={topology: one_way_ring, routing: up_down, vcs: 1}"},
       "needs 2 VCs where links go one way"},
      {{"network={router: deflection, routing: odd_even}"},
       "a deflected flit can come from anywhere"},
      {{"network={router: deflection, flow_control: on_off}"},
       "the deflection router has no such mechanism"},
      {{"network={router: hermes, output_buffer_flits: 2}"},
       "the hermes router has no such mechanism"},
      {{"network={router: hermes, flit_bits: 64}"}, "the hermes router has flits of 32 bits"},
      {{"network.router=hermes", "traffic.packet_flits=2"}, "give 3 flits or more"},
      {{"network.router=hermes", "traffic.include_self=true"}, "no path from a node to itself"},
      {{"network={flow_control: on_off, buffer_flits: 4}"}, "the 5 flits of a round trip"},
      {{"network.flow_control=on_off", "links.bit_error_rate=1e-4"}, "needs a fixed round trip"},
      {{"network.router=deflection", "links.bit_error_rate=1e-4"}, "cannot hold a flit"},
      {{"network={topology: one_way_ring, router: hermes}", "links.bit_error_rate=1e-4"},
       "needs 2 VCs"},
      {{"network.size=16"}, "a mesh needs its sides"},
      {{"network.size=1x1x1x1x1x1x1x1x1x1x1x1x1x1x1x2x2"}, "up to 16 sides"},
      {{"network.router_routing={16: yx}"}, "the network has no router 16"},
      {{"network.forbidden_turns=[east_west]"}, "give one of east_north"},
      {{"network={routing: turn_model, forbidden_turns: [north_east, east_north, north_west, "
        "south_west]}"},
       "there is no route from node 0 to node 5"},
      {{"network={topology: one_way_ring, size: 7, routing: up_down, router_routing: {1: yx}}"},
       "choose algorithms that fit together"},
      {{"ni={interleave: true, reliable: true}"}, "one packet at a time"}};
  Workspace workspace;
  for (const auto& [keys, message] : cases) {
    for (const char* command : {"run", "check"}) {
      const ProcessResult result = workspace.nocvp(Words{command} + set(keys));
      EXPECT_EQ(result.status, 2) << keys.front();
      EXPECT_THAT(result.err, HasSubstr(message));
    }
  }
}

TEST(Check, WarnsOfKeysWithNoEffect) {
  const ProcessResult check = Workspace().nocvp(
      Words{"check"} + set({"network={router: hermes, vcs: 4, forbidden_turns: [north_west]}"}));
  EXPECT_EQ(check.status, 0);
  EXPECT_THAT(check.err, HasSubstr("network.vcs has no effect on the hermes router"));
  EXPECT_THAT(check.err, HasSubstr("network.forbidden_turns has no effect unless"));
}

}  // namespace
}  // namespace nocvp::test
