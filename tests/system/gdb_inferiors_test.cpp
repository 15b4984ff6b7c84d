// Which inferior and thread GDB shows, and how it leaves a chip that has several.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/support/gdb_fixture.h"
#include "tests/support/task_graphs.h"

namespace nocvp::test {
namespace {

class GdbInferiors : public GdbOnEachCore {
 protected:
  // Each of two PEs has its own copy of the program, and so is an inferior of its own.
  Words two_inferiors(const std::string& program) {
    const std::string elf = pair_with(program)[1];
    return set({"network.size=2x1", "pe.isa=" + GetParam(),
                fmt::format("pe.firmware={{0: {}, 1: {}}}",
                            workspace_.write("copy.elf", read_file(elf)), elf)});
  }

  Words with_tasks(const std::string& graph, const std::string& mapping) {
    return set({"network.size=2x2", "pe.isa=" + GetParam(), "run.max_cycles=300000",
                fmt::format("applications=[{{graph: {}, mapping: {{{}}}}}]",
                            write_graph(workspace_, "app", graph), mapping)});
  }

  void expect_no_broken_connection() {
    EXPECT_THAT(said_, testing::Not(testing::ContainsRegex("Remote co|Broken pipe|New Thread")));
  }
};

TEST_P(GdbInferiors, TheSecondHasItsControlRegisters) {
  debug(two_inferiors("overrun"),
        {"monitor ni", "continue", "print $_inferior", is_mips() ? "print $bad" : "print $mtval",
         is_mips() ? "print $epc == $pc" : "print $mepc == $pc"});
  expect_said({"NI of PE 0", "SIGSEGV", "\\$1 = 2\n", "\\$2 = 8\n", "\\$3 = 1\n"});
}

TEST_P(GdbInferiors, OneDetachLetsTheRunGoOn) {
  const Words chip = two_inferiors("debugged");
  const Simulation run = debug(chip, {"break report", "inferior 2", "detach", "info threads"});
  expect_said({"process 2\\) detached", "process 1\\) detached", "No threads"});
  expect_no_broken_connection();
  EXPECT_EQ(run.results(), workspace_.simulate(chip).results());
}

TEST_P(GdbInferiors, OneKillEndsTheRun) {
  const Simulation run = debug(two_inferiors("debugged"), {"inferior 2", "kill", "info threads"});
  expect_said({"process 2\\) killed", "process 1\\) killed", "No threads"});
  expect_no_broken_connection();
  EXPECT_EQ(run.summary["status"], "interrupted");
}

TEST_P(GdbInferiors, ADeadlockStopsOnAPeThatIsStuck) {
  debug(pair_with("overrun"), {"tbreak main thread 1", "continue", "set var $pc = _exit",
                               "set var $a0 = 0", "continue", "info threads"});
  expect_said({"Thread 2 received signal SIGABRT", "PE 0, halted", "\\* 2 [^\n]*PE 1, asleep"});
}

TEST_P(GdbInferiors, ATaskThatTrapsStopsOnItsPe) {
  debug(with_tasks("parameters: {rounds: 500, depth: 5, address: 8}\n"
                   "tasks: {first: {source: spinner.c}, diver: {source: diver.c}}",
                   "first: 1, diver: 2"),
        {"continue", "monitor ni"});
  expect_said({"app/diver on PE 2 met a trap", "SIGABRT", "NI of PE 2"});
}

TEST_P(GdbInferiors, TasksThatAreStuckStopOnTheirPe) {
  debug(with_tasks(
            "tasks: {a: {source: consumer.c, sends_to: b}, b: {source: consumer.c, sends_to: a}}",
            "a: 3, b: 3"),
        {"continue", "monitor ni"});
  expect_said({"SIGABRT", "NI of PE 3"});
}

TEST_P(GdbInferiors, ARefusedWriteIsNoChange) {
  debug(pair_with("overrun"),
        {"continue", "set *(int*)0x40000044 = 1", "reverse-stepi", "set *(int*)0x40000044 = 1",
         "reverse-stepi", "echo so far\\n", "set var arrivals = 3", "reverse-stepi"});
  expect_said({"Cannot access memory", "Cannot access memory", "so far\n", "are dropped"});
  EXPECT_GT(said_.find("are dropped"), said_.find("so far\n"));
}

INSTANTIATE_TEST_SUITE_P(Core, GdbInferiors, testing::ValuesIn(kInstructionSets));

}  // namespace
}  // namespace nocvp::test
