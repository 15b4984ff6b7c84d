// The bounds are those of Dally and Towles, Principles and Practices of Interconnection Networks,
// chapter 3, or follow from counting the flows on one link.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/support/workspace.h"

namespace nocvp::test {
namespace {

using testing::HasSubstr;
using testing::Not;

nlohmann::json bound_of(const Words& assignments) {
  return Workspace()
      .simulate(set(Words{"run={warmup_cycles: 0, cycles: 10}", "traffic.rate=0.01"} + assignments))
      .summary["channel_bound"];
}

double rate_bound(const Words& assignments) { return bound_of(assignments)["rate"]; }

TEST(ChannelBound, FollowsTheTextbook) {
  const std::string all_nodes = "traffic.include_self=true";
  EXPECT_NEAR(rate_bound({"network.size=8x8", all_nodes}), 4.0 / 8, 1e-9);
  EXPECT_NEAR(rate_bound({"network.size=8x8"}), 4.0 / 8 * 63 / 64, 1e-9);
  EXPECT_NEAR(rate_bound({"network={topology: torus, size: 12x12}", all_nodes}), 8.0 / 12, 1e-9);
  EXPECT_NEAR(rate_bound({"network.size=8x8", "traffic.pattern=transpose"}), 1.0 / 7, 1e-9);
  EXPECT_NEAR(rate_bound({"network.size=8x8", "traffic.pattern=bitcomp"}), 1.0 / 4, 1e-9);
  EXPECT_NEAR(rate_bound({"network={topology: ring, size: 8}", "traffic.pattern=tornado"}), 1.0 / 3,
              1e-9);
  // The 16 nodes below a switch of the second level share its four links up, for 48 of 64 targets.
  EXPECT_NEAR(rate_bound({"network={topology: fat_tree, size: 64}", all_nodes}), 1.0 / 3, 1e-9);
}

TEST(ChannelBound, AHotspotFillsItsEjectionLink) {
  const nlohmann::json bound =
      bound_of({"traffic={pattern: hotspot, hotspot_nodes: 5, hotspot_fraction: 0.5}"});
  EXPECT_NEAR(bound["rate"], 1 / (15 * (0.5 + 0.5 / 15)), 1e-9);
  EXPECT_EQ(bound["kind"], "ejection");
  EXPECT_EQ(bound["to"], 5);
}

TEST(ChannelBound, ThereIsNoneWhereRoutesDependOnTheTraffic) {
  EXPECT_TRUE(bound_of({"network.routing=minimal_adaptive"}).is_null());
  EXPECT_TRUE(bound_of({"network={routing: odd_even, selection: free_buffers}"}).is_null());
  EXPECT_TRUE(bound_of({"network.router=deflection"}).is_null());
}

TEST(ChannelBound, IsTheLoadThatTheBusiestLinkCarries) {
  for (const Words& chip : std::vector<Words>{
           {"network.routing=west_first", "traffic.pattern=transpose"},
           {"network={routing: up_down, topology: one_way_torus}", "traffic.rate=0.02"},
           {"traffic={pattern: local, node_rates: {5: 0.4}}", "network.level=capacity"},
           {"traffic={pattern: table, table: " + source_file("traces/flows.csv") + "}"}}) {
    const Simulation run = Workspace().simulate(set(Words{"run.cycles=60000"} + chip));
    double most = 0;
    for (const nlohmann::json& link : run.summary["by_link"]) {
      most = std::max(most, link["utilisation"].get<double>());
    }
    EXPECT_NEAR(run.summary["channel_bound"]["load"], most, 0.06 * most) << chip[0];
  }
}

TEST(ChannelBound, ALoadAboveItIsSaturated) {
  Workspace workspace;
  const Words chip =
      set({"network={size: 8x8, vcs: 4}", "traffic={pattern: transpose, rate: 0.145}"});
  const Simulation run = workspace.simulate(chip);
  EXPECT_EQ(run.summary["status"], "saturated");
  EXPECT_THAT(run.out, HasSubstr("traffic.rate 0.1429"));
  EXPECT_THAT(run.err, HasSubstr("keep traffic.rate below 0.1429"));
  EXPECT_THAT(run.err, HasSubstr("warning: latency has not settled"));
  EXPECT_THAT(workspace.nocvp(Words{"check"} + chip).err, HasSubstr("1.015 flits a cycle"));

  const Simulation unhindered = workspace.simulate(chip + set({"network.level=interface"}));
  EXPECT_EQ(unhindered.summary["status"], "ok");
  EXPECT_THAT(unhindered.err, HasSubstr("warning: the traffic asks"));

  const Simulation below = workspace.simulate(chip + set({"traffic.rate=0.1"}));
  EXPECT_EQ(below.summary["steady_state"]["settled"], true);
  EXPECT_EQ(below.err, "");
}

TEST(MisleadingFigures, TheSummaryNamesTheRoutingAfterAReroute) {
  for (const auto& [level, routing] :
       {std::pair{"flit", "up_down"}, {"capacity", "shortest_path"}}) {
    const Simulation run =
        Workspace().simulate(set({"faults=[{link: [5, 6], kind: dead}]", "run.cycles=500",
                                  "traffic.rate=0.02", fmt::format("network.level={}", level)}));
    EXPECT_EQ(run.summary["network"]["routing"], routing);
    EXPECT_EQ(run.summary["network"]["first_routing"], "xy");
    EXPECT_THAT(run.out, HasSubstr(fmt::format("rerouted to {}", routing)));
  }
}

// A 4x4 mesh as a graph, with its links along x listed first. The shortest paths by the lowest port
// are then those of XY.
std::string mesh_graph() {
  std::string along_x = "from,to\n";
  std::string along_y;
  for (unsigned node = 0; node < 16; ++node) {
    along_x += node % 4 == 3 ? "" : fmt::format("{},{}\n", node, node + 1);
    along_y += node >= 12 ? "" : fmt::format("{},{}\n", node, node + 4);
  }
  return along_x + along_y;
}

TEST(MisleadingFigures, AutoSaysWhenShortestPathsAreSafeAndCarryMore) {
  Workspace workspace;
  const auto warnings = [&](const std::string& graph, const std::string& routing) {
    return workspace
        .nocvp(Words{"check"} +
               set({fmt::format("network={{topology: custom, graph: {}, routing: {}}}",
                                workspace.write("graph.csv", graph), routing)}))
        .err;
  };
  EXPECT_THAT(warnings(mesh_graph(), "auto"), HasSubstr("less of this traffic than shortest_path"));
  EXPECT_EQ(warnings(mesh_graph(), "up_down"), "");
  EXPECT_EQ(warnings(mesh_graph(), "shortest_path"), "");
  // Shortest paths round a ring can deadlock.
  EXPECT_EQ(warnings("from,to\n0,1\n1,2\n2,3\n3,4\n4,5\n5,0\n", "auto"), "");
}

TEST(MisleadingFigures, APatternSaysWhenItTakesAGraphForARing) {
  Workspace workspace;
  const Words graph =
      Words{"check"} +
      set({"network={topology: custom, routing: shortest_path}",
           "network.graph=" + workspace.write("g.csv", mesh_graph()), "traffic.pattern=tornado"});
  EXPECT_THAT(workspace.nocvp(graph).err, HasSubstr("takes the 16 nodes for one ring"));
  EXPECT_THAT(workspace.nocvp(graph + set({"network.size=4x4"})).err, Not(HasSubstr("ring")));
}

}  // namespace
}  // namespace nocvp::test
