// These tests alone compare nocvp with its own earlier results. README.md describes the files.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <sstream>

#include "tests/support/workspace.h"

namespace nocvp::test {
namespace {

using testing::HasSubstr;

// Each test works on a copy of the released files.
class Release : public testing::Test {
 protected:
  Release() {
    std::filesystem::copy(source_file("tests/release/format-1"), workspace_.path(),
                          std::filesystem::copy_options::recursive);
  }

  std::string output_of(const Words& command, int status = 0) {
    const ProcessResult result = run_process(command, workspace_.path());
    EXPECT_EQ(result.status, status)
        << fmt::format("{}\n", fmt::join(command, " ")) << result.out << result.err;
    return result.out;
  }
  std::string nocvp(const Words& arguments, int status = 0) {
    return output_of(Words{nocvp_program()} + arguments, status);
  }
  std::string file(const std::string& name) { return read_file(workspace_.path() / name); }
  nlohmann::json json(const std::string& name) { return nlohmann::json::parse(file(name)); }

  void install() {
    output_of({NOCVP_CMAKE, "--install", NOCVP_BUILD_DIR, "--prefix", workspace_.path() / "usr"});
  }
  void build(const std::string& project) {
    output_of({NOCVP_CMAKE, "-S", project, "-B", "build",
               "-DCMAKE_PREFIX_PATH=" + (workspace_.path() / "usr").string()});
    output_of({NOCVP_CMAKE, "--build", "build"});
  }

  // The rows of a packets.csv with the released columns alone, in their order.
  std::string released_packet_rows(const std::string& folder) {
    std::string rows;
    for (const Row& packet : read_table(workspace_.path() / folder / "packets.csv")) {
      for (const char* const column : {"id", "src", "dst", "flits", "created", "head_in",
                                       "head_out", "tail_out", "routers", "status"}) {
        rows += packet.at(column) + ",";
      }
      rows += packet.at("reason") + "\n";
    }
    return rows;
  }

  Workspace workspace_;
};

// Later releases may add members to an object, but change none.
void expect_kept(const nlohmann::json& released, const nlohmann::json& now) {
  const nlohmann::json leaves = released.flatten();
  const nlohmann::json leaves_now = now.flatten();
  for (const auto& [pointer, value] : leaves.items()) {
    if (pointer.rfind("/host", 0) != 0) {
      EXPECT_EQ(leaves_now.value(pointer, nlohmann::json("missing")), value) << pointer;
    }
  }
}

TEST_F(Release, ItsAcceleratorExampleBuildsAndDecodesThePicture) {
  install();
  build("examples/accelerator");
  EXPECT_THAT(output_of(Words{"build/accelerated", "run", "usr/share/nocvp/configs/mpeg.yaml"} +
                        set({"applications=[build/fast_mpeg/fast_mpeg.yaml]"})),
              HasSubstr("6 of 6 exited with 0"));
  EXPECT_THAT(file("nocvp-out/picture.pgm"), testing::StartsWith("P5"));
}

TEST_F(Release, ItsRtlExampleBuildsAndRuns) {
  install();
  // It finds nocvp's SystemVerilog by a path from its installed place.
  const std::string place = "usr/share/nocvp/examples/released_rtl";
  std::filesystem::rename(workspace_.path() / "examples/own_rtl", workspace_.path() / place);
  build(place);
  EXPECT_THAT(output_of(Words{"build/own_rtl", "run", "configs/link-errors.yaml"} +
                        set({"network={router: hermes, level: hardware, rtl: own}", "faults=[]"})),
              HasSubstr("3 offered, 3 delivered"));
}

TEST_F(Release, TheSamplesOfItsManualBuildAndBehaveAlike) {
  install();
  build("manual");
  EXPECT_THAT(output_of({"build/reader"}), HasSubstr("TLM_OK_RESPONSE at 840 ns"));
  EXPECT_THAT(output_of({"build/extended"}), HasSubstr("56 packets, 281 heads, 3 nodes"));
  const Words run =
      Words{"build/extended", "run"} +
      set({"traffic={pattern: next, local_hops: 2, packet_flits: 1}", "run.cycles=500"});
  EXPECT_THAT(output_of(run + set({"network.routing=two_orders"})),
              HasSubstr("mean 19.50, p50 18, p99 25, max 25"));
  EXPECT_THAT(output_of(run + set({"network={router: counting, topology: flat}"})),
              HasSubstr("mean 19.50, p50 18, p99 24, max 27"));
  EXPECT_THAT(output_of(run + set({"network={router: row, size: 4x1, vcs: 1}"})),
              HasSubstr("mean 5.07, p50 5, p99 6, max 6"));
  EXPECT_THAT(
      output_of(
          Words{"env", "WITH_PROPERTY=1", "build/extended", "run"} + set({"traffic.rate=0.5"}), 1),
      testing::ContainsRegex("violated\n.*\ncycles +9\n"));

  EXPECT_THAT(nocvp(Words{"run", "--firmware", "build/first.elf"} + set({"network.size=2x2"})),
              HasSubstr("[pe 0] got 3 from node 3"));
  EXPECT_THAT(nocvp({"run", "manual/chip.yaml", "--firmware", "build/ring.elf"}),
              HasSubstr("[pe 0] the token is 180"));
  EXPECT_THAT(nocvp(Words{"run"} + set({"applications=[build/squares/squares.yaml]"})),
              HasSubstr("385"));
}

TEST_F(Release, ItsConfigurationsGiveTheSamePacketTimes) {
  std::filesystem::rename(
      workspace_.compile({"-nostdlib", "-Wl,-N,-Ttext=0x80000000", "configs/registers.S"}),
      workspace_.path() / "configs/registers.elf");
  const std::vector<Row> cases = read_table(workspace_.path() / "packet-times.csv");
  ASSERT_EQ(cases.size(), 20);
  for (const Row& released : cases) {
    SCOPED_TRACE(released.at("configuration") + " " + released.at("settings"));
    std::istringstream settings(released.at("settings"));
    nocvp(Words{"run", "configs/" + released.at("configuration"), "--flits"} +
          set({std::istream_iterator<std::string>(settings), {}}));
    const std::string rows = released_packet_rows("nocvp-out");
    EXPECT_EQ(std::count(rows.begin(), rows.end(), '\n'), released.number("packets"));
    EXPECT_THAT(output_of({"sha256sum", workspace_.write("rows.csv", rows)}),
                testing::StartsWith(released.at("sha256")));
  }
}

TEST_F(Release, ItsRunOpensAndRepeats) {
  EXPECT_THAT(nocvp({"trace", "folders/run"}), HasSubstr("mean 17.46, p50 17, p99 22, max 22"));
  EXPECT_THAT(nocvp({"trace", "folders/run", "--packet", "1"}), HasSubstr("\nLatency "));
  nocvp({"report", "folders/run"});
  EXPECT_THAT(file("folders/run/report.html"), HasSubstr("17.46"));

  const nlohmann::json released = json("folders/run/summary.json");
  nocvp({"run", workspace_.write("stored.json", released["config"].dump()), "--flits"});
  nocvp({"diff", "folders/run", "nocvp-out"});
  EXPECT_EQ(file("nocvp-out/flits.csv"), file("folders/run/flits.csv"));
  expect_kept(released, json("nocvp-out/summary.json"));

  // A new run knows the old one's files for results, and moves none aside.
  const ProcessResult again = workspace_.nocvp({"run", "stored.json", "--out", "folders/run"});
  EXPECT_EQ(again.err, "");
  EXPECT_FALSE(std::filesystem::exists(workspace_.path() / "folders/run/flits.csv"));
}

TEST_F(Release, ItsRecordingReplays) {
  EXPECT_THAT(nocvp({"trace", "folders/recording"}), HasSubstr("mean 36.00"));
  nocvp({"report", "folders/recording"});
  for (const std::string replay : {"time", "dependencies"}) {
    EXPECT_THAT(nocvp(Words{"run"} + set({"network.size=2x1", "traffic.replay=" + replay,
                                          "traffic.trace=folders/recording/recording.csv"})),
                HasSubstr("2 offered, 2 delivered"));
    for (const Row& packet : read_table(workspace_.path() / "nocvp-out/packets.csv")) {
      EXPECT_EQ(packet.number("created"), 54);
      EXPECT_EQ(packet.number("tail_out"), 78);
    }
  }
}

TEST_F(Release, ItsSweepOpensAndRepeats) {
  nocvp({"report", "folders/sweep"});
  EXPECT_THAT(file("folders/sweep/report.html"), HasSubstr("16.868"));

  const std::vector<Row> released = read_table(workspace_.path() / "folders/sweep/sweep.csv");
  const std::string stored =
      workspace_.write("stored.json", json("folders/sweep/sweep.json")["config"].dump());
  nocvp({"sweep", stored, "--vary", "traffic.rate=0.1,0.2", "--seeds", "2", "--out",
         "folders/sweep"});
  const std::vector<Row> now = read_table(workspace_.path() / "folders/sweep/sweep.csv");
  ASSERT_EQ(now.size(), released.size());
  for (std::size_t run = 0; run < now.size(); ++run) {
    EXPECT_THAT(now[run], testing::IsSupersetOf(released[run]));
  }
}

TEST_F(Release, ItsCosimulationOpensAndRepeats) {
  nocvp({"report", "folders/cosim"});
  EXPECT_THAT(file("folders/cosim/report.html"), HasSubstr("408674"));
  nocvp({"report", "folders/cosim/node-1"});
  EXPECT_THAT(nocvp({"trace", "folders/cosim/node-1"}), HasSubstr("0 in the trace"));

  const std::string stored =
      workspace_.write("stored.json", json("folders/cosim/cosim.json")["config"].dump());
  nocvp({"cosim", stored, "--firmware", "chatter"});
  EXPECT_EQ(read_table(workspace_.path() / "nocvp-out/nodes.csv").at(0).at("received"), "4");
}

TEST_F(Release, ItsCounterexampleReplays) {
  nocvp({"run", "folders/counterexample/counterexample.yaml", "--flits"}, 1);
  const nlohmann::json summary = json("nocvp-out/summary.json");
  EXPECT_EQ(summary["status"], "deadlock");
  EXPECT_EQ(fmt::format("{}", fmt::join(summary["reasons"].get<Words>(), "\n")),
            json("folders/counterexample/verify.json")["reason"]);
}

}  // namespace
}  // namespace nocvp::test
