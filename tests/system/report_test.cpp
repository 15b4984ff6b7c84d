#include <fmt/format.h>
#include <gmock/gmock.h>

#include <fstream>

#include "tests/support/browser.h"

namespace nocvp::test {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;

class Report : public testing::Test, public Workspace {
 protected:
  nlohmann::json shown(const std::filesystem::path& folder, const Words& flags = {}) {
    const ProcessResult report = nocvp(Words{"report", folder} + flags);
    EXPECT_EQ(report.status, 0) << report.err;
    return read_report(*this, folder);
  }

  // Both as shares of the greatest, to the steps of a key of colours.
  static void expect_shades(const nlohmann::json& shades, const std::vector<double>& values) {
    ASSERT_EQ(shades.size(), values.size());
    for (std::size_t index = 0; index < values.size(); ++index) {
      EXPECT_NEAR(shades[index], values[index] / *std::max_element(values.begin(), values.end()),
                  0.03)
          << index;
    }
  }
};

TEST_F(Report, PlotsWhatTheFilesHold) {
  const Simulation run =
      simulate(Words{"--flits"} + set({"run={warmup_cycles: 0, cycles: 600}",
                                       "traffic={pattern: hotspot, rate: 0.15}"}));
  const nlohmann::json seen = shown(run.folder);
  std::map<std::uint64_t, double> latencies;
  std::vector<double> matrix(256);
  for (const Row& packet : run.table("packets.csv")) {
    if (packet.number("created") < 600) {
      ++latencies[packet.number("tail_out") - packet.number("created")];
      matrix[16 * packet.number("src") + packet.number("dst")] += packet.real("flits");
    }
  }
  const double width = run.summary["latency_histogram"]["bin_cycles"];
  double plotted = 0;
  for (const auto& bar : seen["histogram"]) {
    double packets = 0;
    for (const auto& [latency, count] : latencies) {
      packets += std::floor(static_cast<double>(latency) / width) ==
                         std::round(bar[0].get<double>() / width)
                     ? count
                     : 0;
    }
    EXPECT_NEAR(bar[1], packets, 1e-6);
    plotted += packets;
  }
  EXPECT_EQ(plotted, run.summary["packets"]["delivered"]);
  expect_shades(seen["matrix"], matrix);
  std::vector<double> links;
  for (const auto& link : run.summary["by_link"]) {
    links.insert(links.end(), link["kind"] == "router" ? 1 : 0, link["flits"].get<double>());
  }
  expect_shades(seen["links"], links);
  double latency = 0;
  for (const double part : seen["latency_parts"]) {
    latency += part;
  }
  EXPECT_NEAR(latency, run.summary["latency_cycles"]["mean"], 1e-6);
  EXPECT_NEAR(seen["energy"][3], run.summary["energy"]["parts_pj"]["links"], 1e-3);
  const std::vector<Row> timeline = run.table("timeline.csv");
  ASSERT_EQ(seen["ejected"].size(), timeline.size());
  for (std::size_t row = 0; row < timeline.size(); ++row) {
    const Row& interval = timeline[row];
    EXPECT_NEAR(seen["ejected"][row], interval.real("flits_ejected") / interval.real("cycles") / 16,
                1e-9);
    double dynamic = 0;
    for (const char* const part : {"buffers_mw", "crossbars_mw", "arbiters_mw", "links_mw"}) {
      dynamic += interval.real(part);
    }
    EXPECT_NEAR(seen["power"][row], dynamic, 1e-6);
  }
}

TEST_F(Report, PlaysAndFollowsAPacket) {
  const nlohmann::json seen = shown(replay("100,0,15,3\n", {"--flits"}).folder);
  EXPECT_THAT(seen["start"]["clock"], ElementsAre(100, 1));
  EXPECT_NEAR(seen["played"]["clock"][0], 110, 1);  // ten cycles a second
  EXPECT_THAT(seen["slid"]["clock"], ElementsAre(120, 3));
  EXPECT_NE(seen["played"]["flits"], seen["slid"]["flits"]);
  EXPECT_EQ(seen["followed"], 0);
  EXPECT_THAT(seen["journey"],
              ElementsAre("leaves node 0", "leaves router 0", "leaves router 1", "leaves router 2",
                          "leaves router 3", "leaves router 7", "leaves router 11",
                          "leaves router 15", "arrives at node 15"));
}

TEST_F(Report, DrawsEveryTopologyAndRouter) {
  for (const std::string& network :
       Words{"size: 1x2", "size: 32x32", "topology: fat_tree, size: 64",
             "topology: torus, size: 3x3x3", "topology: tree, size: 10",
             "topology: ring, size: 7, router: deflection", "size: 2x2, router: hermes"}) {
    const Simulation run = simulate(
        Words{"--flits"} + set({"network={" + network + "}", "run={warmup_cycles: 0, cycles: 100}",
                                "traffic.rate=0.05"}));
    EXPECT_EQ(shown(run.folder)["routers"], run.summary["network"]["routers"]) << network;
  }
  const Simulation custom =
      simulate(Words{source_file("configs/custom.yaml"), "--flits"} + set({"run.cycles=300"}));
  EXPECT_EQ(shown(custom.folder)["routers"], custom.summary["network"]["routers"]);
}

TEST_F(Report, KeepsLinksClearOfOtherRouters) {
  for (const std::string& network :
       Words{"size: 2x2x2x2", "size: 3x3, concentration: 2", "topology: flattened_butterfly",
             "topology: butterfly", "topology: crossbar", "topology: k_ary_tree, radix: 4",
             "topology: dragonfly, concentration: 2"}) {
    const Simulation run =
        simulate(set({"network={" + network + "}", "run={warmup_cycles: 0, cycles: 100}"}));
    const nlohmann::json seen = shown(run.folder);
    EXPECT_EQ(seen["routers"], run.summary["network"]["routers"]) << network;
    EXPECT_EQ(seen["outside"], 0) << network;
    EXPECT_EQ(seen["through_routers"], 0) << network;
  }
}

TEST_F(Report, ListsTheClasses) {
  const Simulation run =
      simulate(Words{source_file("configs/request-reply.yaml")} + set({"run.cycles=500"}));
  EXPECT_THAT(shown(run.folder)["classes"].dump(),
              testing::AllOf(HasSubstr("request"), HasSubstr("response")));
}

TEST_F(Report, MarksFailedLinksAndNamesTasks) {
  EXPECT_THAT(
      shown(simulate(set({"faults=[{cycle: 50, link: [5, 6], kind: dead}]"})).folder)["failed"],
      testing::UnorderedElementsAre("link 5 to 6 failed in cycle 50",
                                    "link 6 to 5 failed in cycle 50"));
  const nlohmann::json lanes = shown(simulate({source_file("configs/mpeg.yaml")}).folder)["lanes"];
  EXPECT_THAT(lanes, Contains("PE 3"));
  EXPECT_THAT(lanes, Contains("4 idct @3"));
}

TEST_F(Report, OpensARunWithoutEnergyOrTimeline) {
  Simulation run = simulate({"--flits"});
  for (const char* const member :
       {"energy", "latency_parts", "latency_histogram", "traffic_matrix", "tasks", "vni"}) {
    run.summary.erase(member);
  }
  std::ofstream(run.folder / "summary.json") << run.summary;
  std::filesystem::remove(run.folder / "timeline.csv");
  EXPECT_THAT(shown(run.folder)["sections"], ElementsAre("topology", "playback", "configuration"));
}

TEST_F(Report, TakesItsTitleFromTheFlagAsText) {
  const std::string title = "<b>Run</b> &amp; more";
  EXPECT_EQ(shown(simulate({}).folder, {"--title", title})["title"], title);
}

TEST_F(Report, OfTenMillionFlitsIsSmallAndSaysWhatItLeftOut) {
  const Simulation run =
      simulate(Words{"--flits"} + set({"network.size=2x1", "traffic={rate: 0.5, packet_flits: 8}",
                                       "run.cycles=10100000"}));
  ASSERT_GE(8 * run.summary["packets"]["delivered"].get<int>(), 10'000'000);
  const nlohmann::json seen = shown(run.folder, {"--from", "5000"});
  EXPECT_LT(std::filesystem::file_size(run.folder / "report.html"), 20'000'000);
  EXPECT_THAT(seen["warnings"][0], HasSubstr("Left out: all moves outside cycles 5,00"));
}

TEST_F(Report, PlotsASweepAndKeepsNamesAsText) {
  const std::string name = "</script><img src=x onerror=console.log(1)>&amp;";
  ASSERT_EQ(
      nocvp(Words{"sweep", "--out", "out", "--seeds", "3", "--vary", "traffic.rate=0.1,0.3",
                  "--case", "{name: '" + name + "'}", "--case", "{name: four, network.vcs: 4}"} +
            set({"run.cycles=2000", "sweep.title='" + name + "'"}))
          .status,
      0);
  const nlohmann::json seen = read_report(*this, "out");
  EXPECT_EQ(seen["title"], name);
  EXPECT_THAT(seen["legend"], ElementsAre(name, "four"));
  EXPECT_EQ(seen["images"], 0);
  const std::vector<Row> means = read_table(path() / "out/sweep-means.csv");
  ASSERT_EQ(seen["first"]["points"].size(), 4);
  for (std::size_t index = 0; index < means.size(); ++index) {
    EXPECT_NEAR(seen["first"]["points"][index][0], means[index].real("traffic.rate"), 1e-9);
    EXPECT_NEAR(seen["first"]["points"][index][1], means[index].real("latency_mean"), 1e-9);
    EXPECT_NEAR(seen["first"]["errors"][index], means[index].real("latency_mean_ci95"), 1e-9);
    EXPECT_NEAR(seen["second"]["points"][index][0], means[index].real("throughput_accepted"), 1e-9);
    EXPECT_NEAR(seen["second"]["points"][index][1], means[index].real("power_mw"), 1e-9);
  }
  EXPECT_EQ(seen["exported"],
            (nlohmann::json{{"namespace", "http://www.w3.org/2000/svg"}, {"points", 4}}));
}

TEST_F(Report, RefusesAFolderWithoutResults) {
  write("damaged/summary.json", "{\"format\": 1}");
  for (const auto& [folder, cause] :
       {std::pair{".", "no summary.json"}, {"damaged", "summary.json: this file is damaged"}}) {
    const ProcessResult report = nocvp({"report", folder});
    EXPECT_EQ(report.status, 2);
    EXPECT_THAT(report.err, HasSubstr(cause));
  }
}

}  // namespace
}  // namespace nocvp::test
