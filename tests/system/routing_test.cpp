#include <fmt/format.h>
#include <gmock/gmock.h>

#include <set>

#include "tests/support/workspace.h"

namespace nocvp::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

// The hops of each packet's head.
std::map<std::uint64_t, std::vector<Row>> head_hops(const Simulation& run) {
  std::map<std::uint64_t, std::vector<Row>> hops;
  for (const Row& row : run.table("flits.csv")) {
    if (row.at("event") == "hop" && row.number("flit") == 0 && row.at("port") != "local") {
      hops[row.number("packet")].push_back(row);
    }
  }
  return hops;
}

Words ports_of(const std::vector<Row>& hops) {
  Words ports;
  for (const Row& hop : hops) {
    ports.push_back(hop.at("port"));
  }
  return ports;
}

// Under load on a 6x6 mesh. Each turn is named with the parity of its column.
std::set<std::string> turns_taken(const std::string& keys) {
  Workspace workspace;
  const Simulation run =
      workspace.simulate(Words{"--flits"} + set({"network={size: 6x6, " + keys + "}",
                                                 "run={warmup_cycles: 0, cycles: 1500}"}));

  for (const Row& packet : run.table("packets.csv")) {
    const auto apart = [&](unsigned divisor) {
      return std::abs(static_cast<int>(packet.number("src") / divisor % 6) -
                      static_cast<int>(packet.number("dst") / divisor % 6));
    };
    EXPECT_TRUE(packet.at("status") == "in_flight" ||
                packet.number("routers") == apart(1) + apart(6) + 1U);
  }
  std::set<std::string> turns;
  for (const auto& [packet, hops] : head_hops(run)) {
    for (std::size_t hop = 1; hop < hops.size(); ++hop) {
      if (hops[hop - 1].at("port") != hops[hop].at("port")) {
        turns.insert(fmt::format("{}_{} {}", hops[hop - 1].at("port"), hops[hop].at("port"),
                                 hops[hop].number("node") % 2 == 0 ? "even" : "odd"));
      }
    }
  }
  return turns;
}

std::set<std::string> all_turns_but(const Words& forbidden) {
  std::set<std::string> turns;
  for (const std::string turn : {"east_north", "east_south", "west_north", "west_south",
                                 "north_east", "north_west", "south_east", "south_west"}) {
    for (const std::string column : {" even", " odd"}) {
      if (std::count(forbidden.begin(), forbidden.end(), turn) +
              std::count(forbidden.begin(), forbidden.end(), turn + column) ==
          0) {
        turns.insert(turn + column);
      }
    }
  }
  return turns;
}

TEST(Routing, EachAlgorithmTakesJustTheTurnsThatItsDefinitionAllows) {
  const std::map<std::string, Words> forbidden{
      {"xy", {"north_east", "north_west", "south_east", "south_west"}},
      {"yx", {"east_north", "east_south", "west_north", "west_south"}},
      {"west_first", {"north_west", "south_west"}},
      {"west_first, router: hermes", {"north_west", "south_west"}},
      {"north_last", {"north_east", "north_west"}},
      {"negative_first, selection: free_buffers", {"north_west", "east_south"}},
      {"odd_even", {"east_north even", "east_south even", "north_west odd", "south_west odd"}},
      {"turn_model, forbidden_turns: [South-East, north east]", {"south_east", "north_east"}},
      {"minimal_adaptive", {}}};
  for (const auto& [routing, turns] : forbidden) {
    EXPECT_EQ(turns_taken("routing: " + routing), all_turns_but(turns)) << routing;
  }
}

TEST(Routing, FreeBuffersSelectionAvoidsABusyLinkAndRandomSelectionDoesNot) {
  // Node 0 keeps the link from 1 to 2 busy. From 1 to 6, east and north are equally short.
  std::string rows = "0,0,3,10000\n";
  for (unsigned packet = 1; packet <= 200; ++packet) {
    rows += fmt::format("{},1,6,1\n", 40 * packet);
  }
  const auto went_north = [&](const std::string& selection) {
    Workspace workspace;
    const auto hops = head_hops(workspace.replay(
        rows,
        Words{"--flits"} + set({"network.routing=west_first", "network.selection=" + selection})));
    return std::count_if(hops.begin(), hops.end(),
                         [](const auto& packet) { return packet.second[0].at("port") == "north"; });
  };
  EXPECT_EQ(went_north("free_buffers"), 200);
  EXPECT_NEAR(went_north("random"), 100, 3 * std::sqrt(200 * 0.25));
}

TEST(Routing, APacketTakesTheEscapeOnlyWhenTheAdaptiveVcIsTaken) {
  Workspace workspace;
  const auto hops =
      head_hops(workspace.replay("0,0,3,100\n20,1,2,4\n500,1,2,4\n",
                                 Words{"--flits"} + set({"network.routing=minimal_adaptive"})));
  EXPECT_EQ(hops.at(0)[1].number("vc"), 1);
  EXPECT_EQ(hops.at(1)[0].number("vc"), 0);
  EXPECT_EQ(hops.at(2)[0].number("vc"), 1);
}

TEST(Routing, ASingleRouterCanOverrideTheAlgorithm) {
  Workspace workspace;
  const auto hops = head_hops(
      workspace.replay("0,0,10,1\n", Words{"--flits"} + set({"network.router_routing={1: yx}"})));
  EXPECT_THAT(ports_of(hops.at(0)), ElementsAre("east", "north", "east", "north"));
}

Words from_file(Workspace& workspace, const std::string& routing, const std::string& rows) {
  return set({"network.size=2x2", "network.routing=" + routing,
              "network.routes=" + workspace.write("routes.csv", rows)});
}

// Round the square 0, 1, 3, 2, with VC 1 on the way out of router 2.
constexpr const char* kRoundTable =
    "router,dst,next,from,vcs\n0,all,1,,0\n1,all,north,,0\n3,0-2,2,,0\n2,all,0,,1\n";

TEST(Routing, ATableGivesOutputsAndVcsByDestinationAndInput) {
  Workspace workspace;
  const Simulation run =
      workspace.replay("0,3,1,1\n100,0,2,1\n200,1,0,1\n",
                       Words{"--flits"} + from_file(workspace, "table",
                                                    kRoundTable + std::string("0,2,2,local,\n")));
  const auto hops = head_hops(run);
  EXPECT_THAT(ports_of(hops.at(0)), ElementsAre("west", "south", "east"));
  EXPECT_EQ(hops.at(0)[1].number("vc"), 1);
  EXPECT_EQ(hops.at(0)[2].number("vc"), 0);
  EXPECT_THAT(ports_of(hops.at(1)), ElementsAre("north"));
  EXPECT_THAT(run.err, HasSubstr("this network can deadlock"));
}

TEST(Routing, LocalInATableMeansEachNodeOfTheRouter) {
  Workspace workspace;
  const ProcessResult check = workspace.nocvp(
      Words{"check"} +
      set({"network={topology: custom, routing: table}",
           "network.graph=" +
               workspace.write("graph.csv", "from,to\nnode 0,0\nnode 1,0\nnode 2,1\n0,1\n"),
           "network.routes=" +
               workspace.write("table.csv", "router,dst,next,from\n0,2,1,local\n1,all,0,\n")}));
  EXPECT_EQ(check.status, 0) << check.err;
}

std::string source_routes(const std::string& from_0_to_3) {
  return "src,dst,route\n0,1,0 1\n0,2,north\n1,0,0\n1,2,1>3>2\n1,3,3\n2,0,0\n2,1,south east "
         "local\n2,3,3\n"
         "3,0,3-2-0\n3,1,1\n3,2,2\n" +
         from_0_to_3;
}

TEST(Routing, SourceRoutesCanDifferAtOneRouterForOneDestination) {
  Workspace workspace;
  std::string routes = source_routes("0,3,1 3\n");
  routes.replace(routes.find("1,3,3"), 5, "1,3,0 2 3");
  const auto hops = head_hops(workspace.replay(
      "0,0,3,1\n100,1,3,1\n", Words{"--flits"} + from_file(workspace, "source", routes)));
  EXPECT_THAT(ports_of(hops.at(0)), ElementsAre("east", "north"));
  EXPECT_THAT(ports_of(hops.at(1)), ElementsAre("west", "north", "east"));
}

TEST(Routing, AnIncompleteTableOrALoopIsRefusedNamingThePair) {
  const std::string table = kRoundTable;
  const std::vector<std::array<std::string, 3>> cases{
      {"table", table.substr(0, table.rfind("2,all")),
       "no route from node 1 to node 0: router 2 has no way on"},
      {"table", table + "3,0,1,,\n3,0,2,,\n", "routes.csv:6: an earlier row"},
      {"table", table + "2,0,3,,\n",
       "the route from node 1 to node 0 can loop through the routers 2, 3"},
      {"table", table + "0,3,local,,\n",
       "the route from node 0 to node 3 ends at another node, at router 0"},
      {"table", table + "0,3,3,,\n",
       "routes.csv:6: router 0 has no link to '3'; give one of 1 (east), 2 (north)"},
      {"table", table + "0,4,1,,\n", "routes.csv:6: dst is '4'"},
      {"table", table + "0,3,1,,2\n", "routes.csv:6: vcs is '2'"},
      {"source", source_routes(""), "no route from node 0 to node 3"},
      {"source", source_routes("0,3,1\n"),
       "routes.csv:13: the route from node 0 to node 3 ends at router 1"},
      {"source", source_routes("0,3,1 0 2 3\n"),
       "the route from node 0 to node 3 is a loop through router 0"},
      {"source", source_routes("0,1,1\n"), "routes.csv:13: node 0 already has a route to node 1"}};
  for (const auto& [routing, rows, message] : cases) {
    Workspace workspace;
    for (const char* command : {"run", "check"}) {
      const ProcessResult result =
          workspace.nocvp(Words{command} + from_file(workspace, routing, rows));
      EXPECT_EQ(result.status, 2) << rows;
      EXPECT_THAT(result.err, HasSubstr(message));
      EXPECT_FALSE(std::filesystem::exists(workspace.path() / "nocvp-out"));
    }
  }
}

TEST(Routing, TheExampleOfTheManualBuildsAndWorks) {
  Workspace workspace;
  const auto extended = [&](const Words& arguments) {
    return run_process(Words{extended_program()} + arguments + set({"network.routing=two_orders"}),
                       workspace.path());
  };
  EXPECT_EQ(extended({"check"}).status, 0);
  EXPECT_THAT(extended({"run", "--set", "network.vcs=1"}).err,
              HasSubstr("two_orders routing needs 2 VCs"));
  const std::string trace =
      workspace.write("trace.csv", "cycle,src,dst,flits\n0,0,5,1\n100,0,5,1\n");
  const ProcessResult run = extended({"run", "--flits", "--set", "traffic.trace=" + trace});
  EXPECT_THAT(run.err, Not(HasSubstr("warning")));
  const auto hops = head_hops({run, workspace.path() / "nocvp-out", {}});
  EXPECT_THAT(ports_of(hops.at(0)), ElementsAre("east", "north"));
  EXPECT_THAT(ports_of(hops.at(1)), ElementsAre("north", "east"));
}

}  // namespace
}  // namespace nocvp::test
