#include <set>

#include "tests/support/warnings.h"

namespace nocvp::test {
namespace {

class NoximImport : public testing::Test, public Workspace {
 protected:
  // The settings begin on line 3.
  std::string file(const std::string& settings) {
    return write("chip.yaml", "mesh_dim_x: 3\nmesh_dim_y: 3\n" + settings);
  }
  ProcessResult import(const std::string& settings) { return nocvp({"import", file(settings)}); }
  std::string hard_coded(const std::string& lines, const std::string& settings = "") {
    write("packets.txt", lines);
    return file(
        "traffic_distribution: TRAFFIC_HARDCODED\ntraffic_hardcoded_filename: packets.txt\n" +
        settings);
  }
};

TEST_F(NoximImport, WarnsOfTheGapsInARoutingTable) {
  const std::string settings =
      "routing_algorithm: TABLE_BASED\nrouting_table_filename: routes.txt\n";
  write("routes.txt", " 0 0->0 8             0->3,\n");
  expect_warning(import(settings), {"routes.txt:1", "router 3", "destination 8", "XY"});
  expect_warning(import(settings), {"0 to 1", "XY"});
  write("routes.txt", " 0 0->0 1             0->1,\n 1 1->1 0             1->0,\n");
  EXPECT_EQ(
      nocvp(Words{"check"} + set({"network={size: 2x1, routing: table, routes: routes.txt}"})).err,
      "");
}

TEST_F(NoximImport, EarlyFilesNumberTheirChoices) {
  const auto converted = [&](const std::string& routing, const std::string& selection,
                             const std::string& traffic) {
    const ProcessResult result =
        import("routing_algorithm: " + routing + "\nselection_strategy: " + selection +
               "\ntraffic_distribution: " + traffic + "\n");
    EXPECT_EQ(result.status, 0) << result.err;
    return result.out;
  };
  EXPECT_EQ(converted("0", "0", "0"), converted("XY", "RANDOM", "TRAFFIC_RANDOM"));
  EXPECT_EQ(converted("4", "1", "2"), converted("ODD_EVEN", "BUFFER_LEVEL", "TRAFFIC_TRANSPOSE2"));
  EXPECT_THAT(converted("5", "0", "0"), testing::HasSubstr("routing: dyad"));
  expect_input_error(import("routing_algorithm: 8\n"), {"chip.yaml:3", "FULLY_ADAPTIVE"});
  expect_input_error(import("routing_algorithm: 6\n"), {"chip.yaml:3", "'6'"});
}

TEST_F(NoximImport, EachMinusOneEndsACycleOfHardCodedTraffic) {
  const Simulation run = simulate({hard_coded("% remark\n0 4\n-1\n-1\n2 6\n3 5\n-1\n")});
  std::set<std::vector<std::uint64_t>> packets;
  for (const Row& row : run.table("packets.csv")) {
    packets.insert(
        {row.number("created"), row.number("src"), row.number("dst"), row.number("flits")});
  }
  EXPECT_EQ(packets, (decltype(packets){{0, 0, 4, 8}, {2, 2, 6, 8}, {2, 3, 5, 8}}));
  EXPECT_THAT(run.err, testing::Not(testing::HasSubstr("no effect")));
  expect_input_error(nocvp({"run", hard_coded("-1\n0 9\n")}), {"packets.txt:2", "no node 9"});
  expect_input_error(nocvp({"run", hard_coded("-1\n0 1 4\n")}), {"packets.txt:2", "SOURCE"});
}

TEST_F(NoximImport, HardCodedPacketsDrawTheirLengths) {
  std::string lines;
  for (int packet = 0; packet < 60; ++packet) {
    lines += "0 1\n-1\n";
  }
  std::set<std::uint64_t> lengths;
  for (const Row& row : simulate({hard_coded(lines, "min_packet_size: 2\nmax_packet_size: 4\n")})
                            .table("packets.csv")) {
    lengths.insert(row.number("flits"));
  }
  EXPECT_THAT(lengths, testing::ElementsAre(2, 3, 4));
}

TEST_F(NoximImport, SwitchesATimedFlowOnAndOff) {
  const auto flow = [&](const std::string& times) {
    write("flows.txt", "0 8 0.02 0.02 " + times + "\n");
    return file("traffic_distribution: TRAFFIC_TABLE_BASED\ntraffic_table_filename: flows.txt\n");
  };
  nlohmann::json plain = simulate({flow("")}).results();
  for (const char* const times : {"-1 -1 -1", "0 1000 1000"}) {
    EXPECT_EQ(simulate({flow(times)}).results(), plain) << times;
  }
  plain["channel_bound"] = nullptr;  // a timed flow has no steady load
  EXPECT_EQ(simulate({flow("0 20000 30000")}).results(), plain);

  // Noxim's clock includes its reset_time.
  constexpr std::uint64_t kResetCycles = 1000;
  for (const auto& [times, on, off, period] : {std::tuple{"0 300 700", 0U, 300U, 700U},
                                               {"0 9000", 0U, 9000U, ~0U},
                                               {"5000", 5000U, ~0U, ~0U}}) {
    const std::vector<Row> packets = simulate({"--flits", flow(times)}).table("packets.csv");
    EXPECT_GT(packets.size(), 50U) << times;
    for (const Row& packet : packets) {
      EXPECT_THAT((packet.number("created") + kResetCycles) % period,
                  testing::AllOf(testing::Gt(on), testing::Lt(off)))
          << times;
    }
  }
}

TEST_F(NoximImport, EachDeltaNetworkBecomesAButterfly) {
  for (const std::string name : {"BUTTERFLY", "BASELINE", "OMEGA"}) {
    const Simulation run = simulate(
        {file("topology: " + name + "\nn_delta_tiles: 16\nrouting_algorithm: DELTA\n"), "--flits"});
    expect_warning(run, {"chip.yaml:3", "becomes a butterfly"});
    EXPECT_EQ(run.summary["config"]["network"]["topology"], "butterfly");
    std::set<std::uint64_t> stages;
    for (const Row& packet : run.table("packets.csv")) {
      if (packet.at("status") == "delivered") {
        stages.insert(packet.number("routers"));
      }
    }
    EXPECT_THAT(stages, testing::ElementsAre(4)) << name;
  }
}

TEST_F(NoximImport, PointsToOurKeysForATorusAndAHotspot) {
  const std::string torus = "network={topology: torus, routing: dateline, vcs: 2}";
  expect_input_error(import("topology: TORUS\n"), {"chip.yaml:3", torus});
  for (const std::string name : {"TRAFFIC_HOTSPOT", "3"}) {
    expect_input_error(import("traffic_distribution: " + name + "\n"),
                       {"chip.yaml:3", "traffic={pattern: hotspot, hotspot_nodes: ID"});
  }
  const Simulation advised =
      simulate(Words{file("topology: MESH\n")} +
               set({torus, "traffic={pattern: hotspot, hotspot_nodes: 4, hotspot_fraction: 0.3}"}));
  EXPECT_EQ(advised.summary["status"], "ok");
}

}  // namespace
}  // namespace nocvp::test
