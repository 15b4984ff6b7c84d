#include <fmt/format.h>
#include <gmock/gmock.h>

#include <set>

#include "tests/support/file_forms.h"

namespace nocvp::test {
namespace {

class Import : public testing::Test {
 protected:
  static std::string sample(const std::string& name) {
    return source_file("configs/import/" + name);
  }

  // Also shows that the converted file runs as the original does.
  Simulation run_both_ways(const std::string& file, const Words& flags = {}) {
    const ProcessResult converted = workspace_.nocvp({"import", file});
    EXPECT_EQ(converted.status, 0) << converted.err;
    Simulation run = workspace_.simulate(Words{file} + flags);
    const Simulation again = workspace_.simulate(
        Words{workspace_.write("elsewhere/converted.yaml", converted.out)} + flags);
    EXPECT_EQ(again.summary["config"], run.summary["config"]);
    EXPECT_EQ(again.results(), run.results());
    return run;
  }

  nlohmann::json config_of(const std::string& text) {
    return run_both_ways(workspace_.write("foreign", text),
                         set({"run={warmup_cycles: 0, cycles: 10}"}))
        .summary["config"];
  }

  void expect_refused(const std::string& text, const Words& parts) {
    for (const char* const command : {"import", "run"}) {
      const ProcessResult result = workspace_.nocvp({command, workspace_.write("foreign", text)});
      EXPECT_EQ(result.status, 2) << text;
      EXPECT_EQ(result.out, "");
      for (const std::string& part : parts) {
        EXPECT_THAT(result.err, testing::HasSubstr(part));
      }
    }
  }

  // The ports by which heads left each router.
  static std::set<std::pair<std::uint64_t, std::string>> outputs_taken(const Simulation& run) {
    std::set<std::pair<std::uint64_t, std::string>> taken;
    for (const Row& row : run.table("flits.csv")) {
      if (row.at("event") == "hop" && row.at("port") != "local") {
        taken.emplace(row.number("node"), row.at("port"));
      }
    }
    return taken;
  }

  Workspace workspace_;
};

TEST_F(Import, ABookSimMeshHasBookSimsLatency) {
  const std::vector<Row> rows = read_table(source_file("tests/reference/vc-router.csv"));
  const auto row = std::find_if(rows.begin(), rows.end(), [](const Row& each) {
    return each.at("topology") == "mesh" && each.at("size") == "8x8" &&
           each.at("pattern") == "uniform" && each.number("vcs") == 4 &&
           each.number("buffer_flits") == 8 && each.number("packet_flits") == 4 &&
           each.real("rate") == 0.2;
  });
  ASSERT_NE(row, rows.end());
  const Simulation run = run_both_ways(sample("booksim-mesh.cfg"));
  EXPECT_EQ(run.err, "");
  EXPECT_NEAR(run.summary["latency_cycles"]["mean"], row->real("mean_latency"),
              0.03 * row->real("mean_latency"));
}

TEST_F(Import, AbsentKeysHaveBookSimsDefaults) {
  const nlohmann::json config = config_of("routing_function = dim_order;\n");
  EXPECT_EQ(config["network"]["topology"], "torus");
  EXPECT_EQ(config["network"]["size"], "8x8");
  EXPECT_EQ(config["network"]["vcs"], 16);
  EXPECT_EQ(config["links"]["latency_cycles"], 2);
  EXPECT_EQ(config["traffic"]["packet_flits"], 1);
  EXPECT_EQ(config["traffic"]["rate"], 0.1);
  EXPECT_EQ(
      config_of("routing_function = dim_order; packet_size\n = 5; injection_rate_uses_flits = 1;")
          ["traffic"]["rate"],
      0.1);
  EXPECT_EQ(
      config_of(
          "routing_function = dim_order; traffic = hotspot({{3,7}});")["traffic"]["hotspot_nodes"],
      "3,7");
}

// A packet of L flits through R routers takes 5R + L + 1 cycles, and a slower link its further
// cycles.
TEST_F(Import, AnAnynetLatencyHoldsInOneDirection) {
  const std::vector<Row> packets =
      workspace_.replay("0,0,1,1\n100,2,4,1\n200,4,2,1\n", {sample("booksim-anynet.cfg")})
          .table("packets.csv");
  EXPECT_EQ(packets.at(0).number("tail_out"), 7);
  EXPECT_EQ(packets.at(1).number("tail_out"), 100 + 12 + 4);
  EXPECT_EQ(packets.at(2).number("tail_out"), 200 + 12);
}

TEST_F(Import, ListsWhatItLeavesOut) {
  const ProcessResult result = workspace_.nocvp(
      {"import", workspace_.write("a.cfg", "routing_function = dim_order;\nwatch_out = -;\n")});
  for (const std::string& text : {result.out, result.err}) {
    EXPECT_THAT(text, testing::ContainsRegex("a.cfg:2: not carried over.*watch_out"));
  }
}

TEST_F(Import, RefusesWhatWouldChangeTheMeaning) {
  const std::string booksim = "routing_function = dim_order;\n";
  expect_refused(booksim + "noq = 1;", {"foreign:2", "noq is '1'", "set it to 0"});
  expect_refused(booksim + "topology = tree4;", {"foreign:2", "'tree4'", "fly, mesh, torus"});
  expect_refused(booksim + "traffic = hotspot({1,2},{3,1});", {"foreign:2", "traffic is"});
  expect_refused(booksim + "num_vcs = 64;", {"foreign:2", "1 to 16"});
  expect_refused(booksim + "num_vc = 4;", {"foreign:2", "num_vc is"});
  expect_refused(booksim + "k = 4\nn = 2;", {"foreign:2", "semicolon"});
  expect_refused("mesh_dim_x: 4\nuse_winoc: true\n", {"foreign:2", "radio hubs"});
  expect_refused("CURRENT_NET = 1\n\nCURRENT_NET = 4\n", {"foreign:3", "CURRENT_NET is '4'"});
  expect_refused("CURRENT_NET = 1\nASYNCHRONOUS = true\n", {"foreign:2", "clocks of their own"});
  const std::string grid = read_file(sample("nocsim-grid.txt"));
  expect_refused(grid + "link r0 r3\n", {"foreign:32", "mesh"});
  expect_refused(grid + "behavior r1 ADOR\n", {"foreign:32", "all DOR or all ADOR"});
  expect_refused(grid + "link r0 r9\n", {"foreign:32", "'r9'"});
  expect_refused("hw: {}\nsw:\n  task_scheduler: lst\napps: []\n", {"foreign:3", "real-time"});
  EXPECT_THAT(workspace_.nocvp({"import", source_file("configs/uniform.yaml")}).err,
              testing::HasSubstr("is no file of BookSim 2"));
}

TEST_F(Import, NoximsRateIsInPacketsAndItsNorthIsOurSouth) {
  const Simulation run =
      run_both_ways(sample("noxim-mesh.yaml"), Words{"--flits"} + set({"run.cycles=30000"}));
  EXPECT_NEAR(run.summary["throughput"]["offered"], 0.01 * (3 + 8) / 2, 0.002);
  EXPECT_EQ(run.summary["config"]["clock_mhz"], 1000);
  std::set<std::uint64_t> lengths;
  for (const Row& packet : run.table("packets.csv")) {
    lengths.insert(packet.number("flits"));
    ASSERT_EQ(packet.number("dst"),
              (5 - packet.number("src") % 6) * 6 + 5 - packet.number("src") / 6);
  }
  EXPECT_THAT(lengths, testing::ElementsAre(3, 4, 5, 6, 7, 8));
  // Noxim's north_last goes to lower rows only once the column is right.
  const Simulation upwards =
      workspace_.replay("0,7,0,3\n0,7,0,3\n0,7,0,3\n0,7,0,3\n0,7,0,3\n0,7,0,3\n",
                        {sample("noxim-mesh.yaml"), "--flits"});
  EXPECT_THAT(outputs_taken(upwards),
              testing::ElementsAre(testing::Pair(6, "south"), testing::Pair(7, "west")));
}

TEST_F(Import, NoximsButterflySwapsTheOuterBits) {
  const Simulation run = workspace_.simulate(
      {workspace_.write("a.yaml", "traffic_distribution: TRAFFIC_BUTTERFLY\n"), "--flits"});
  ASSERT_GT(run.summary["packets"]["delivered"], 100);
  for (const Row& packet : run.table("packets.csv")) {
    const std::uint64_t source = packet.number("src");
    ASSERT_EQ(packet.number("dst"), (source & 6) | source >> 3 | (source & 1) << 3);
  }
}

TEST_F(Import, NoximsTablesGiveTheFlowsAndTheRoutes) {
  const Simulation run =
      run_both_ways(sample("noxim-tables.yaml"), Words{"--flits"} + set({"run.cycles=100000"}));
  const std::map<unsigned, double> packet_rates{
      {0 * 4 + 3, 0.03}, {0 * 4 + 1, 0.01}, {3 * 4 + 2, 0.02}};
  for (unsigned pair = 0; pair < 16; ++pair) {
    const double flits = packet_rates.count(pair) != 0 ? 8 * 100000 * packet_rates.at(pair) : 0;
    EXPECT_NEAR(run.summary["traffic_matrix"]["flits"][pair], flits, 0.1 * flits);
  }
  using testing::Pair;
  EXPECT_THAT(outputs_taken(run), testing::ElementsAre(Pair(0, "east"), Pair(0, "north"),
                                                       Pair(2, "east"), Pair(3, "west")));
}

TEST_F(Import, EachBlockOfGpNocsimIsACaseOfASweep) {
  EXPECT_THAT(run_both_ways(sample("nocSimParameter.txt")).err,
              testing::HasSubstr("only the first"));
  ASSERT_EQ(workspace_.nocvp({"sweep", sample("nocSimParameter.txt")}).status, 0);
  const std::vector<Row> runs = read_table(workspace_.path() / "nocvp-out/sweep.csv");
  ASSERT_EQ(runs.size(), 8);
  // gpNoCsim's own figures for a mesh and a fat tree of 16 nodes at a load of 0.1.
  for (const auto& [first, latency] : {std::pair(0, 40.2), std::pair(4, 40.9)}) {
    double sum = 0;
    for (int run = first; run < first + 4; ++run) {
      sum += runs[run].real("latency_mean");
      EXPECT_NEAR(runs[run].real("throughput_accepted"), 25 / 250.5, 0.01);
    }
    EXPECT_NEAR(sum / 4, latency, 0.05 * latency);
  }
  EXPECT_EQ(config_of("NUMBER_OF_IP_NODE = 20\nCURRENT_NET = 0\n")["network"]["size"], 64);
  EXPECT_EQ(config_of("NUMBER_OF_IP_NODE = 20\n")["network"]["size"], "5x4");
}

TEST_F(Import, ANocsimGridAlsoComesOnStandardInput) {
  const Simulation run = run_both_ways(sample("nocsim-grid.txt"));
  EXPECT_EQ(run.summary["config"]["network"]["priority"], "fixed");
  EXPECT_EQ(run.summary["window"]["cycles"], 5000);
  EXPECT_NEAR(run.summary["by_node"][1]["offered"], 0.3, 0.02);
  EXPECT_NEAR(run.summary["by_node"][2]["offered"], 0.1, 0.02);
  const auto piped = [&](const char* command) {
    return run_process({"sh", "-c", R"(cat "$1" | "$0" "$2" -)", nocvp_program(),
                        sample("nocsim-grid.txt"), command},
                       workspace_.path());
  };
  EXPECT_EQ(piped("import").out, workspace_.nocvp({"import", sample("nocsim-grid.txt")}).out);
  ASSERT_EQ(piped("run").status, 0);
  EXPECT_EQ(
      nlohmann::json::parse(read_file(workspace_.path() / "nocvp-out/summary.json"))["packets"],
      run.summary["packets"]);
}

TEST_F(Import, AHempsTestCaseRunsThePortOfItsApplication) {
  const std::string text =
      "hw:\n  page_size_KB: 64\n  tasks_per_PE: 2\n  mpsoc_dimension: [3,3]\n  cluster_dimension: "
      "[3,3]\n"
      "apps:\n  -\n    name: MINE\n    start_time_ms: 2\n    static_mapping:\n      B: [1,2]\n";
  const std::string file = workspace_.write("case.yaml", text);
  EXPECT_THAT(workspace_.nocvp({"import", file}).err,
              testing::HasSubstr("nocvp-hemps ../applications/MINE"));
  EXPECT_THAT(workspace_.nocvp({"run", file}).err,
              testing::HasSubstr("nocvp-hemps ../applications/MINE"));
  std::filesystem::copy(std::filesystem::path(firmware("hello")).parent_path() / "tasks/dummy",
                        workspace_.path() / "MINE", std::filesystem::copy_options::recursive);
  workspace_.write("MINE/MINE.yaml", "tasks: {B: {source: stage.c}}\n");
  const Simulation run = run_both_ways(file);
  EXPECT_EQ(run.status, 0) << run.err;
  EXPECT_EQ(run.summary["config"]["pe"]["isa"], "mips1");
  EXPECT_EQ(run.summary["config"]["kernel"]["page_kib"], 64);
  EXPECT_EQ(run.summary["config"]["applications"][0]["cycle"], 200000);
  EXPECT_EQ(run.summary["tasks"][0]["node"], 7);
  const std::string converted = workspace_.nocvp({"import", file}).out;
  for (const std::string& form : encodings_of(workspace_, text) + spellings_of(text)) {
    const std::string out = workspace_.nocvp({"import", workspace_.write("case.yaml", form)}).out;
    EXPECT_EQ(out, converted) << form;
  }
}

TEST_F(Import, AThroughputRunOfBookSimIsNotSaturatedAtALightLoad) {
  EXPECT_EQ(
      run_both_ways(
          workspace_.write(
              "light.cfg",
              "topology=mesh;k=4;routing_function=dor;sim_type=throughput;injection_rate=0.02;"))
          .summary["status"],
      "ok");
}

TEST_F(Import, LeavesAFileOfOursWithAStrayKeyAlone) {
  for (const char* const stray : {"routing_algorithm: xy", "num_cycle: 500"}) {
    const ProcessResult run = workspace_.nocvp(
        {"run", workspace_.write("chip.yaml", fmt::format("network:\n  size: 8x8\n{}\n", stray))});
    EXPECT_EQ(run.status, 2);
    EXPECT_THAT(run.err, testing::HasSubstr("chip.yaml:3: the key"));
  }
}

TEST_F(Import, NamesTheLikelyMistake) {
  expect_refused("topology = mesh\nrouting_function = dor\n", {"with the semicolon"});
  EXPECT_THAT(workspace_.nocvp({"run", workspace_.write("chip.yaml", "traffic: {rate: 0,2}")}).err,
              testing::HasSubstr("write a decimal point"));
  EXPECT_THAT(workspace_.nocvp({"run", workspace_.simulate({}).folder / "summary.json"}).err,
              testing::HasSubstr("`config`"));
}

TEST_F(Import, ANoximFlowHasTheUsualRateOnlyIfItGivesNone) {
  const auto run = [&](const std::string& table) {
    return workspace_.simulate(set({"traffic={pattern: table, rate: 0.2, table: " +
                                    workspace_.write("flows.txt", table) + "}"}));
  };
  const Simulation own = run("0 5 0.05 % a remark\n");
  const Simulation usual = run("0 5 -1\n");
  EXPECT_EQ(own.results(), usual.results());
  EXPECT_THAT(own.err, testing::HasSubstr("traffic.rate has no effect"));
  EXPECT_EQ(usual.err, "");
}

}  // namespace
}  // namespace nocvp::test
