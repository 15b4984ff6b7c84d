// Nothing but one command's results gets into a folder's files.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <csignal>
#include <thread>

#include "tests/support/own_program.h"

namespace nocvp::test {
namespace {

using testing::HasSubstr;

class ResultFolder : public testing::Test, public Workspace {
 protected:
  // The content of each file, hidden ones included.
  [[nodiscard]] std::map<std::string, std::string> files() const {
    std::map<std::string, std::string> all;
    for (const auto& entry : std::filesystem::recursive_directory_iterator(out_)) {
      all[entry.path().lexically_relative(out_)] = entry.is_regular_file() ? read_file(entry) : "";
    }
    return all;
  }

  // Starts a command that would last, and calls `meanwhile` once that file is there. Then kills it.
  void while_writing(const Words& command, const std::string& file,
                     const std::function<void(int)>& meanwhile) {
    Workspace own;
    const ProcessResult first = run_process(
        Words{nocvp_program()} + command + Words{"--out", out_}, own.path(), [&](int process) {
          for (int wait = 0; wait < 6000 && !std::filesystem::exists(out_ / file); ++wait) {
            std::this_thread::sleep_for(std::chrono::milliseconds(10));
          }
          meanwhile(process);
          kill(process, SIGKILL);
        });
    EXPECT_EQ(first.status, 128 + SIGKILL) << first.err;
  }

  void expect_refusal(const Words& command) {
    const ProcessResult second = nocvp(command);
    EXPECT_EQ(second.status, 2) << command[0];
    EXPECT_THAT(second.err, HasSubstr("another command is writing here")) << command[0];
  }

  // Runs a command under a shell's redirections.
  int status_with(const std::string& redirections, const Words& command) {
    return run_process(Words{"sh", "-c", "exec \"$@\" " + redirections, "sh"} + command, path())
        .status;
  }

  // The files without what depends on the host.
  [[nodiscard]] std::map<std::string, std::string> lasting_files() const {
    std::map<std::string, std::string> all = files();
    for (auto& [name, text] : all) {
      text = name.find(".nocvp-") == std::string::npos ? text.substr(0, text.find("\"host\"")) : "";
    }
    return all;
  }

  std::filesystem::path out_ = path() / "out";
  const Words endless_ = set({"run.cycles=1e12", "traffic.rate=0.01"});
  const Words endless_cosim_ =
      Words{"cosim", source_file("configs/cosim.yaml")} + set({"cosim.duration_ms=1e6"});
};

TEST_F(ResultFolder, RefusesEverySecondCommandAndStaysAsItIs) {
  std::filesystem::create_directory_symlink("out", path() / "link");
  while_writing(Words{"run", "--flits"} + endless_, "flits.csv", [&](int process) {
    kill(process, SIGSTOP);
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
    const auto before = files();
    for (const Words& command :
         {Words{"run"}, Words{"check"}, Words{"verify", source_file("configs/verify/buffer.yaml")},
          Words{"cosim", source_file("configs/cosim.yaml")}, Words{"sweep"}}) {
      expect_refusal(command + Words{"--out", "out"});
    }
    expect_refusal({"report", "out"});
    expect_refusal({"run", "--out", "link/."});
    EXPECT_TRUE(files() == before);
  });
}

TEST_F(ResultFolder, IsLockedByEachLongCommandAndFreeOnceThatIsKilled) {
  const Words endless_proof = Words{"verify"} + set({"verify.packets=2"});
  for (const auto& [command, file] : {std::pair{Words{"run"} + endless_, ".nocvp-files"},
                                      {Words{"sweep"} + endless_, ".nocvp-files"},
                                      {endless_proof, ".nocvp-files"},
                                      {endless_cosim_, "air-0.pcap"}}) {
    std::filesystem::remove_all(out_);
    while_writing(command, file, [&](int) { expect_refusal({"check", "--out", "out"}); });
    EXPECT_EQ(nocvp(Words{"run", "--out", "out"} + set({"run.cycles=10"})).status, 0) << command[0];
    EXPECT_THAT(files(),
                testing::ElementsAre(testing::Key(".nocvp-files"), testing::Key("summary.json"),
                                     testing::Key("timeline.csv")));
  }
}

TEST_F(ResultFolder, OfAChipIsLockedInAnyProcess) {
  while_writing(endless_cosim_ + set({"cosim.processes=2"}), "node-2/vni-0.pcap", [&](int) {
    expect_refusal({"run", "--out", "out"});
    expect_refusal({"run", "--out", "out/node-2"});
  });
  // The processes outlive the command while they close their files.
  for (int wait = 0;
       wait < 300 && nocvp(Words{"run", "--out", "out"} + set({"run.cycles=10"})).status != 0;
       ++wait) {
    std::this_thread::sleep_for(std::chrono::milliseconds(100));
  }
  EXPECT_TRUE(std::filesystem::exists(out_ / "summary.json"));
}

TEST_F(ResultFolder, IsFreeBetweenTheCommandsOfOneProgram) {
  const Words another{"then", "shell",
                      fmt::format("'{}' run --set run.cycles=10 --out out", nocvp_program())};
  const ProcessResult program =
      run_process(own_program("commands") + Words{"check", "--out", "out"} + another +
                      Words{"then", "sweep", "--out", "out", "--set", "run.cycles=10"} + another +
                      Words{"then", "cosim", source_file("configs/cosim.yaml"), "--out", "out",
                            "--set", "cosim.duration_ms=1", "then", "report", "out"} +
                      another,
                  path());
  EXPECT_EQ(program.status, 0) << program.err;
  EXPECT_FALSE(std::filesystem::exists(out_ / "node-1"));
}

TEST_F(ResultFolder, GetsNothingThatWasMeantForAClosedDescriptor) {
  const Words nocvp{nocvp_program()};
  const Words cosim = Words{"cosim", source_file("configs/cosim.yaml"), "--out", "out"} +
                      set({"cosim={duration_ms: 1, frame_bytes: 3000}"});
  for (const auto& [command, status] :
       {std::pair{nocvp + Words{"run", "--firmware", "hello", "--flits", "--out", "out"}, 3},
        {own_program("platform"), 0},
        {nocvp + Words{"check", source_file("configs/import/noxim-mesh.yaml"), "--out", "out"}, 3},
        {nocvp + Words{"verify", source_file("configs/verify/buffer.yaml"), "--out", "out", "--set",
                       "network.buffer_flits=2"},
         3},
        {nocvp + Words{"sweep", "--seeds", "2", "--set", "run.cycles=10", "--out", "out"}, 3},
        {nocvp + cosim, 3},
        {nocvp + cosim + set({"cosim.processes=2"}), 3}}) {
    const std::string shown = fmt::format("{}", fmt::join(command, " "));
    std::filesystem::remove_all(out_);
    ASSERT_EQ(status_with("", command), 0) << shown;
    const auto usual = lasting_files();
    for (const auto& [closed, expected] :
         {std::pair{">&-", status}, {"<&- 2>&-", 0}, {"<&- >&- 2>&-", status}}) {
      std::filesystem::remove_all(out_);
      EXPECT_EQ(status_with(closed, command), expected) << shown << closed;
      EXPECT_TRUE(lasting_files() == usual) << shown << closed;
    }
  }
}

TEST_F(ResultFolder, IsNotMadeFromAnInputThatIsClosed) {
  EXPECT_EQ(status_with("<&-", {nocvp_program(), "run", "-", "--out", "out"}), 2);
  EXPECT_FALSE(std::filesystem::exists(out_));
}

TEST(LongConsoleLog, IsKnownToTheNextRunInItsFolder) {
  Workspace workspace;
  const std::string elf = workspace.assemble(
      "li a0, 20000; li a1, 0x10000000; li a2, 10; 1: sb a2, 0(a1); addi a0, a0, -1; bnez a0, 1b; "
      "li a1, 0x100000; li a2, 0x5555; sw a2, 0(a1)");
  const Words command = Words{"run", "--firmware", elf} + set({"network.size=1x1"});
  EXPECT_EQ(workspace.nocvp(command).err, "");
  EXPECT_EQ(workspace.nocvp(command).err, "");
  EXPECT_EQ(read_file(workspace.path() / "nocvp-out/pe-0.log").size(), 20000);
}

}  // namespace
}  // namespace nocvp::test
