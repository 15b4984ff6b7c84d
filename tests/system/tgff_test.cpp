#include "tests/support/warnings.h"

namespace nocvp::test {
namespace {

class Tgff : public testing::Test, public Workspace {
 protected:
  Words flags(const std::string& text, const Words& keys = {}) {
    return set(
        Words{"workload.placement=round_robin", "workload.graph=" + write("app.tgff", text)} +
        keys);
  }
  Simulation run(const std::string& text, const Words& keys = {}) {
    return simulate(flags(text, keys));
  }
  static nlohmann::json task(const Simulation& run, unsigned index) {
    return run.summary["workload"]["tasks"][index];
  }

  // A message of 4 bytes passes two routers in 5 * 2 + 1 + 1 cycles, and is used in the next.
  static constexpr unsigned kMessageCycles = 13;
  const std::string pair_ =
      "@TASK_GRAPH 0 {\nTASK a TYPE 0\nTASK b TYPE 1\nARC x FROM a TO b TYPE 2\n}\n";
  const std::string volumes_ = "@COMMUN_QUANT 0 {\n2 4\n}\n";
  const std::string times_ = "@PE 0 {\n# type exec_time\n0 50\n1 70\n}\n";
};

TEST_F(Tgff, AdvisesAScaleAsSoonAsOneAmountIsLostInRounding) {
  const std::string seconds = pair_ + volumes_ + "@PE 0 {\n# type task_time\n0 0.02\n1 2\n}\n";
  expect_warning(run(seconds), {"app.tgff:2", "rounds to 0 cycles", "workload.tgff_cycles"});
  const Simulation scaled = run(seconds, {"workload.tgff_cycles=1000"});
  EXPECT_EQ(scaled.err, "");
  EXPECT_EQ(task(scaled, 1)["last_end"], 20 + kMessageCycles + 2000);
  expect_warning(run(pair_ + times_ + "@COMMUN 0 {\n2 0.3\n}\n"),
                 {"rounds to 0 bytes", "workload.tgff_bytes"});
}

TEST_F(Tgff, FindsTheColumnsOfTimesAndVolumesAmongOthers) {
  const Simulation cycles =
      run(pair_ + volumes_ +
          "@CORE 0 {\n# price\n70\n# Type of core\n# type version cycles\n0 0 3000\n1 0 5000\n}\n");
  EXPECT_EQ(cycles.err, "");
  EXPECT_EQ(task(cycles, 1)["last_end"], 3000 + kMessageCycles + 5000);

  const Simulation others = run(pair_ + "@COMMUN 0 {\n# type volume power\n2 4 400\n}\n" +
                                "@LINK 0 {\n# type time\n0 1\n1 1\n}\n" +
                                "@PROC 0 {\n# type preempt_time task_time\n0 9 50\n1 9 70\n}\n");
  EXPECT_EQ(task(others, 1)["last_end"], 50 + kMessageCycles + 70);
  expect_warning(others, {"no effect: 'preempt_time'"});
  expect_warning(others, {"no effect: 'power'"});
}

TEST_F(Tgff, WarnsOfEachGuessAndOfWhatHasNoEffect) {
  expect_warning(run(pair_ + volumes_), {"no table of times", "TYPE"});
  expect_warning(run(pair_ + times_), {"no table of volumes", "TYPE"});
  expect_warning(run(pair_ + times_ + "@COMMUN 0 {\n# type exec_time\n2 4\n}\n"),
                 {"'exec_time' is taken as each arc's volume"});
  expect_warning(run(pair_ + volumes_ + "@PE 0 {\n# type task_time code_bits\n0 5 1\n1 7 1\n}\n"),
                 {"bits", "workload.tgff_bytes to 0.125"});
  expect_warning(run(pair_ + volumes_ + "@PROC 0 {\n0 5\n1 7\n}\n" + times_),
                 {"'@proc 0' has no header", "'@pe 0'"});
  const Simulation extras = run(
      "@TASK_GRAPH 0 {\nTASK a TYPE 0 host 3\nHARD_DEADLINE d ON a AT 9\n}\n" + times_ + times_);
  expect_warning(extras, {"app.tgff:2", "'host' has no effect"});
  expect_warning(extras, {"app.tgff:3", "deadlines have no effect"});
  expect_warning(extras, {"of 2 tables of times"});
}

TEST_F(Tgff, AnIterationIsAHyperperiod) {
  const auto graphs = [&](const std::string& fast, const std::string& slow) {
    return "@TASK_GRAPH 0 {\nPERIOD " + fast + "\nTASK fast TYPE 0\n}\n" +
           "@TASK_GRAPH 1 {\nTASK slow TYPE 0\nPERIOD " + slow + "\n}\n" + times_;
  };
  const std::string thirds = "@HYPERPERIOD 900\n" + graphs("300", "900");
  const Simulation twice = run(thirds, {"workload.iterations=2"});
  EXPECT_EQ(task(twice, 0)["runs"], 6);
  EXPECT_EQ(task(twice, 0)["last_end"], 5 * 300 + 50);
  EXPECT_EQ(task(twice, 1)["runs"], 2);
  EXPECT_EQ(task(twice, 1)["last_end"], 900 + 50);

  const Simulation stretched =
      run(thirds, {"workload.iterations=2", "workload.period_cycles=3000"});
  EXPECT_EQ(task(stretched, 0)["last_end"], 5 * 1000 + 50);
  EXPECT_EQ(task(stretched, 1)["last_end"], 3000 + 50);

  const Simulation unnamed = run(graphs("200", "300"));
  EXPECT_EQ(task(unnamed, 0)["runs"], 3);
  EXPECT_EQ(task(unnamed, 1)["runs"], 2);
  const Simulation rounded = run("@HYPERPERIOD 1000\n" + graphs("333.333", "1000"));
  EXPECT_EQ(task(rounded, 0)["runs"], 3);
  EXPECT_EQ(rounded.err, "");
  expect_warning(run("@HYPERPERIOD 1000\n" + graphs("300", "1000")), {"does not divide", "4 runs"});
}

TEST_F(Tgff, ATaskTakesItsTimeFromATableInWhichItIsValid) {
  const std::string first =
      pair_ + volumes_ + "@PROC 0 {\n# type version valid task_time\n0 0 1 40\n1 0 0 0\n}\n";
  const Simulation both =
      run(first + "@PROC 1 {\n# type version valid task_time\n0 0 1 90\n1 0 1 500\n}\n");
  EXPECT_EQ(task(both, 1)["last_end"], 40 + kMessageCycles + 500);
  expect_warning(both, {"the task b", "'@proc 1'"});
  expect_input_error(nocvp(Words{"run"} + flags(first)), {"the task b", "valid row"});
}

TEST_F(Tgff, NamesWhatIsWrongWithALine) {
  for (const auto& [line, cause] : {std::pair{"ARC x FROM a TO ghost TYPE 1", "no task 'ghost'"},
                                    {"ARC x TO a FROM b TYPE 1", "no arc"},
                                    {"TASK a TYPE 2", "already has a task 'a'"},
                                    {"TASK c HOST 2", "no task"},
                                    {"TASK c TYPE 1.5", "'1.5'"}}) {
    expect_input_error(
        nocvp(Words{"run"} +
              flags(std::string("@GRAPH 0 {\nTASK a TYPE 1\nTASK b TYPE 1\n") + line + "\n}\n")),
        {"app.tgff:4", cause});
  }
}

}  // namespace
}  // namespace nocvp::test
