// Each command of a user's program honours its Hardware, or refuses it by name.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <set>

#include "tests/support/own_program.h"

namespace nocvp::test {
namespace {

using testing::HasSubstr;

class UsersHardware : public testing::Test, public Workspace {
 protected:
  UsersHardware() {
    const std::string chip =
        fmt::format("network: {{size: 2x1}}\npe: {{firmware: '{}'}}\nvni: {{nodes: 0}}\n",
                    firmware("own_hardware"));
    write("chip.yaml", chip + "clock_mhz: 70\n");
    write("air.yaml",
          chip + "cosim: {nodes: 3, chips: 0-1, chip_files: {2: chip.yaml}, duration_ms: 1}\n");
  }

  ProcessResult own(const Words& arguments, const std::string& kind = "") {
    return run_process(own_program(kind) + arguments + Words{"--out", "out"}, path());
  }
  [[nodiscard]] std::string result(const std::string& name) const {
    return read_file(path() / "out" / name);
  }
};

TEST_F(UsersHardware, ThatThrowsEndsACosimulationAsAFaultOfTheModel) {
  for (const char* const processes : {"cosim.processes=1", "cosim.processes=2"}) {
    const ProcessResult run = own(Words{"cosim", "air.yaml"} + set({processes}), "throw");
    EXPECT_EQ(run.status, 1) << run.err;
    EXPECT_THAT(run.err, HasSubstr("at 1 us: no such block"));
    EXPECT_THAT(run.out + run.err, testing::Not(HasSubstr("E549")));
  }
}

TEST_F(UsersHardware, IsOnEveryChipOfACosimulationInEveryProcess) {
  std::set<std::string> summaries;
  for (const char* const processes : {"cosim.processes=1", "cosim.processes=2"}) {
    const ProcessResult run = own(Words{"cosim", "air.yaml"} + set({processes}));
    ASSERT_EQ(run.status, 0) << run.err;
    EXPECT_THAT(run.err + run.out, testing::Not(HasSubstr("Warning")));
    std::string all;
    for (const std::string node : {"node-0", "node-1", "node-2"}) {
      EXPECT_EQ(result(node + "/pe-0.log"), "olleh 7\n") << processes;
      const std::string summary = result(node + "/summary.json");
      all += summary.substr(0, summary.find("\"host\""));
    }
    summaries.insert(all);
  }
  EXPECT_EQ(summaries.size(), 1);
}

TEST_F(UsersHardware, IsInEveryRunOfASweep) {
  for (const char* const file : {"air.yaml", "chip.yaml"}) {
    const ProcessResult sweep =
        own(Words{"sweep", file, "--vary", "network.vcs=1,2"} + set({"vni.frames=1"}));
    ASSERT_EQ(sweep.status, 0) << sweep.err;
    const std::vector<Row> runs = read_table(path() / "out/sweep.csv");
    ASSERT_EQ(runs.size(), 2);
    for (const Row& run : runs) {
      EXPECT_EQ(run.at("status"), "ok") << file;
      EXPECT_EQ(run.at("packets_delivered"), "2") << file;
    }
  }
}

TEST_F(UsersHardware, ThatDoesNotFitIsRefusedBeforeTheFolderChanges) {
  ASSERT_EQ(own({"cosim", "air.yaml"}).status, 0);
  const std::string before = result("cosim.json");
  const Words no_pe = set({"pe.firmware={1: hello}", "vni.nodes=1"});
  for (const Words& command : {Words{"cosim", "air.yaml"}, Words{"check", "chip.yaml"},
                               Words{"cosim", "air.yaml"} + set({"cosim.processes=2"})}) {
    const ProcessResult refused = own(command + no_pe, "attach");
    EXPECT_EQ(refused.status, 2) << command.back();
    EXPECT_THAT(refused.err, HasSubstr("nocvp: node 0: this program puts a device there"));
    EXPECT_EQ(result("cosim.json"), before);
  }
  EXPECT_EQ(own({"check", "chip.yaml"}).status, 0);
}

TEST_F(UsersHardware, CannotStopACosimulation) {
  const ProcessResult run = own({"cosim", "air.yaml"}, "stop");
  EXPECT_EQ(run.status, 2);
  EXPECT_THAT(run.err, HasSubstr("called sc_stop"));
}

TEST_F(UsersHardware, IsNamedWhereTheModelCheckerLeavesItOut) {
  const Words verify{"verify", source_file("configs/verify/link.yaml"), "--set",
                     "verify.latency_cycles=1"};
  const ProcessResult warned = own(verify, "attach");
  EXPECT_EQ(warned.status, 1);
  EXPECT_THAT(warned.err, HasSubstr("Hardware::attach"));
  std::filesystem::rename(path() / "out", path() / "found");
  const Words replay{"run", "found/counterexample.yaml"};
  for (const Words& command : {verify, replay}) {
    const ProcessResult refused = own(command);
    EXPECT_EQ(refused.status, 2);
    EXPECT_THAT(refused.err, HasSubstr("Hardware::own_nodes"));
    EXPECT_FALSE(std::filesystem::exists(path() / "out"));
  }
  EXPECT_THAT(own(replay, "attach").err, HasSubstr("Hardware::attach"));
}

}  // namespace
}  // namespace nocvp::test
