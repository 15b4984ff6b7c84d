#include <fmt/format.h>
#include <gmock/gmock.h>

#include <regex>

#include "tests/support/instruction_sets.h"

namespace nocvp::test {
namespace {

using testing::HasSubstr;

class Profile : public testing::TestWithParam<std::string> {
 protected:
  Simulation expect_that_it_adds_up(const Words& arguments) {
    Simulation run = workspace_.simulate(arguments + Words{"--profile"});
    EXPECT_EQ(run.results(), workspace_.simulate(arguments).results());

    const Simulation lockstep =
        workspace_.simulate(arguments + Words{"--profile"} + set({"pe.sync=lockstep"}));
    EXPECT_EQ(run.file("profile.csv"), lockstep.file("profile.csv"));

    for (const nlohmann::json& pe : run.summary["pes"]) {
      const std::string file = fmt::format("pe-{}.callgrind", pe["id"].dump());
      EXPECT_TRUE(run.file(file) == lockstep.file(file)) << file;
      std::uint64_t cycles = 0;
      std::uint64_t computing = 0;
      for (const Row& row : run.table("profile.csv")) {
        EXPECT_EQ(row.number("cycles"),
                  row.number("computing") + row.number("stalled") + row.number("asleep"));
        EXPECT_LE(row.number("stalled"), row.number("cycles"));
        EXPECT_LE(row.number("waiting"), row.number("stalled"));
        EXPECT_TRUE(row.number("pe") != pe["id"] || row.number("inclusive_cycles") <= pe["cycles"]);
        cycles += row.number("pe") == pe["id"] ? row.number("cycles") : 0;
        computing += row.number("pe") == pe["id"] ? row.number("computing") : 0;
      }
      EXPECT_EQ(cycles, pe["cycles"]);
      EXPECT_EQ(computing, pe["instructions"]);
    }
    return run;
  }

  Workspace workspace_;
};

TEST_P(Profile, AddsUpAndCallgrindReadsIt) {
  const Words matmul = firmware_for(GetParam(), "matmul") + set({"network.size=2x2"});
  const Simulation run = expect_that_it_adds_up(matmul);
  const ProcessResult annotated =
      run_process({NOCVP_CALLGRIND_ANNOTATE, run.folder / "pe-1.callgrind"}, workspace_.path());
  EXPECT_EQ(annotated.err, "");
  const std::string text = std::regex_replace(annotated.out, std::regex(","), "");
  EXPECT_THAT(text, testing::ContainsRegex(fmt::format("\n{} \\(100.0%\\)[^\n]*PROGRAM TOTALS",
                                                       run.summary["pes"][1]["cycles"].dump())));
  EXPECT_THAT(text, HasSubstr(":noc_receive"));
  for (const std::string limit : {"1", "1000", "30001", "30002", "30003"}) {
    expect_that_it_adds_up(matmul + set({"run.max_cycles=" + limit}));
  }
}

TEST_P(Profile, IsTheSameInLockstepWithInterruptsAndMessages) {
  const Simulation run =
      expect_that_it_adds_up(firmware_for(GetParam(), "pingpong") + set({"network.size=2x1"}));
  // The last PE answers from its interrupt, so its handler is a root.
  const std::string profile = run.file("pe-1.callgrind");
  const std::string handler = GetParam() == "mips1" ? "noc_trap_entry" : "on_trap";
  EXPECT_THAT(profile, HasSubstr("\nfn=" + handler + "\n"));
  EXPECT_THAT(profile, testing::Not(HasSubstr("\ncfn=" + handler + "\n")));
}

// All PEs but the last wait in noc_barrier, after a message that noc_receive has waited for too.
TEST_P(Profile, ShowsWhoseReceiveTheTimeWentTo) {
  const Simulation run =
      expect_that_it_adds_up(firmware_for(GetParam(), "failures") + set({"network.size=2x2"}));
  const auto annotate = [&](const Words& flags) {
    const ProcessResult result = run_process(
        Words{NOCVP_CALLGRIND_ANNOTATE, "--threshold=100", "--show=Cycles", "--show-percs=no"} +
            flags + Words{run.folder / "pe-2.callgrind"},
        workspace_.path());
    EXPECT_EQ(result.err, "");
    return std::regex_replace(result.out, std::regex(","), "");
  };
  EXPECT_THAT(annotate({"--tree=both", "--inclusive=yes", "--auto=no"}),
              testing::AllOf(testing::ContainsRegex("< [^\n]*failures.c:exchange \\(1x\\)"),
                             testing::ContainsRegex("< [^\n]*:noc_barrier \\(1x\\)")));
  EXPECT_THAT(
      annotate({"--auto=yes"}),
      testing::ContainsRegex("/\\* the receive \\*/\n *[0-9]+ +=> [^\n]*:noc_receive \\(1x\\)"));
}

TEST_P(Profile, NamesTheFunctionsOfTasks) {
  const Simulation run = expect_that_it_adds_up(Words{source_file("configs/mpeg.yaml")} +
                                                set({"pe.isa=" + GetParam()}));
  EXPECT_THAT(run.file("profile.csv"), HasSubstr("\n3,mpeg/idct:"));
  EXPECT_THAT(run.file("profile.csv"), HasSubstr("\n2,mpeg/vlc:"));
}

TEST_P(Profile, TheInstructionTraceHasEveryInstruction) {
  const Simulation run = workspace_.simulate(firmware_for(GetParam(), "hello") +
                                             Words{"--instructions"} + set({"network.size=1x1"}));
  const std::string trace = run.file("instructions.csv");
  EXPECT_EQ(std::count(trace.begin(), trace.end(), '\n') - 1,
            run.summary["pes"][0]["instructions"]);
  EXPECT_THAT(trace, testing::StartsWith("cycle,pe,pc,bits,function,instruction\n0,0,0x80000000,"));
}

TEST_P(Profile, AWindowOfTheInstructionTraceIsThatPartOfTheWhole) {
  const Words run = firmware_for(GetParam(), "matmul") + Words{"--instructions"} +
                    set({"network.size=1x1", "run.max_cycles=120000"});
  std::vector<Row> expected;
  for (const Row& row : workspace_
                            .simulate(run + set({"waves.from_cycle=99000", "pe.sync=lockstep",
                                                 "waves.to_cycle=102000"}))
                            .table("instructions.csv")) {
    if (row.number("cycle") >= 100000 && row.number("cycle") <= 101000) {
      expected.push_back(row);
    }
  }
  EXPECT_GT(expected.size(), 100);
  EXPECT_EQ(workspace_.simulate(run + set({"waves.from_cycle=100000", "waves.to_cycle=101000"}))
                .table("instructions.csv"),
            expected);
}

INSTANTIATE_TEST_SUITE_P(Core, Profile, testing::ValuesIn(kInstructionSets));

// On Ibex a load takes two cycles, and so does a jump.
TEST(ProfileOfAKnownProgram, SplitsComputingStallsAndSleep) {
  Workspace workspace;
  const std::string elf = workspace.assemble(R"(
      auipc a1, 0; srai s2, s3, 2; jal loads; jal sleeps; li a0, 0x100000; li a1, 0x5555; sw a1, 0(a0)
      .balign 4; .option norvc
      .type loads, @function; loads: .rept 10; lw a0, 0(a1); .endr; ret; .size loads, . - loads
      .type sleeps, @function; sleeps: li a0, 0x02004000; li a1, 5000; sw a1, 0(a0); sw zero, 4(a0)
      li a0, 0x80; csrs mie, a0; wfi; ret; .size sleeps, . - sleeps)");
  const Simulation run = workspace.simulate(
      Words{"--profile", "--instructions", "--firmware", elf} + set({"network.size=1x1"}));
  EXPECT_THAT(run.file("profile.csv"), HasSubstr("\n0,loads,22,11,11,0,0,1,22\n"));
  const Row longest = run.table("profile.csv").at(0);
  EXPECT_EQ(longest.at("function"), "sleeps");
  EXPECT_NEAR(longest.number("asleep"), 4950, 50);
  EXPECT_THAT(run.file("instructions.csv"), HasSubstr("\"srai s2,s3,2\"\n"));
  EXPECT_THAT(run.file("instructions.csv"), HasSubstr(",0x0005a503,loads,\"lw a0,0(a1)\"\n"));
}

}  // namespace
}  // namespace nocvp::test
