#include <fmt/format.h>
#include <gmock/gmock.h>

#include <csignal>
#include <thread>

#include "tests/support/workspace.h"

namespace nocvp::test {
namespace {

using testing::HasSubstr;

class Sweeps : public testing::Test, public Workspace {
 protected:
  ProcessResult sweep(const std::string& out, const Words& flags,
                      const std::function<void(int)>& meanwhile = {}) {
    return run_process(Words{nocvp_program(), "sweep", "--out", out} + flags, path(), meanwhile);
  }
  std::vector<Row> rows(const Words& flags, const char* file = "sweep.csv") {
    const ProcessResult result = sweep("out", flags);
    EXPECT_EQ(result.status, 0) << result.err;
    return read_table(path() / "out" / file);
  }
  [[nodiscard]] std::string table_of(const std::string& out) const {
    return read_file(path() / out / "sweep.csv");
  }

  // Waits until the sweep has kept a run.
  std::function<void(int)> signal_midway(const std::string& out, int signal) {
    return [file = path() / out / ".nocvp-sweep-runs", signal](int process) {
      while (!std::filesystem::exists(file) || std::filesystem::file_size(file) == 0) {
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
      }
      kill(process, signal);
    };
  }
};

TEST_F(Sweeps, GiveOneTableHoweverTheyRun) {
  const Words flags{"--vary",      "network.vcs=1,2",
                    "--vary",      "traffic.rate=0.1:0.7:0.2",
                    "--seeds",     "3",
                    "--precision", "1%",
                    "--set",       "sweep.max_seeds=5"};
  ASSERT_EQ(sweep("one", flags + Words{"-j", "1"}).status, 0);
  EXPECT_THAT(table_of("one"), HasSubstr("saturated"));
  sweep("two", flags + Words{"-j", "2"});
  EXPECT_EQ(table_of("two"), table_of("one"));
  const ProcessResult ranks = run_process(
      mpirun() + Words{"-n", "3", nocvp_program(), "sweep", "--out", "ranks"} + flags, path());
  EXPECT_EQ(ranks.status, 0) << ranks.err;
  EXPECT_EQ(table_of("ranks"), table_of("one"));
  for (const int signal : {SIGKILL, SIGINT}) {
    const std::string out = std::to_string(signal);
    EXPECT_EQ(sweep(out, flags, signal_midway(out, signal)).status, 128 + signal);
    EXPECT_THAT(sweep(out, flags).out,
                testing::ContainsRegex("[1-9][0-9]* simulated, [1-9][0-9]* kept"));
    EXPECT_EQ(table_of(out), table_of("one"));
  }
}

// The second rank starts in an empty folder, so the file's name leads it nowhere.
TEST_F(Sweeps, SendOtherRanksTheirFiles) {
  write("home/t.csv", "cycle,src,dst,flits\n0,0,5,4\n");
  write("away/nothing", "");
  const Words command{nocvp_program(), "sweep",
                      "--vary",        "network.buffer_flits=1:12:1",
                      "--set",         "traffic.trace=t.csv"};
  const ProcessResult ranks =
      run_process(mpirun() + Words{"-n", "1", "--wdir", path() / "home"} + command +
                      Words{":", "-n", "1", "--wdir", path() / "away"} + command,
                  path());
  ASSERT_EQ(ranks.status, 0) << ranks.err;
  run_process(command + Words{"--out", "alone"}, path() / "home");
  EXPECT_EQ(table_of("home/nocvp-out"), table_of("home/alone"));
  EXPECT_FALSE(std::filesystem::exists(path() / "away/nocvp-out"));
}

TEST_F(Sweeps, HoldWhatSingleRunsGiveAndTheirStudentIntervals) {
  const Words flags{"--vary", "traffic.rate=0.2", "--seeds", "3", "--set", "seed=7"};
  std::vector<double> latencies;
  for (const Row& row : rows(flags)) {
    EXPECT_EQ(row.number("seed"), 7 + latencies.size());
    latencies.push_back(simulate(set({"traffic.rate=0.2", "seed=" + row.at("seed")}))
                            .summary["latency_cycles"]["mean"]);
    EXPECT_EQ(row.real("latency_mean"), latencies.back());
  }
  const double mean = (latencies.at(0) + latencies.at(1) + latencies.at(2)) / 3;
  double squares = 0;
  for (const double latency : latencies) {
    squares += (latency - mean) * (latency - mean);
  }
  const Row point = rows(flags, "sweep-means.csv").at(0);
  EXPECT_NEAR(point.real("latency_mean"), mean, 1e-9);
  EXPECT_NEAR(point.real("latency_mean_ci95"), 4.302653 * std::sqrt(squares / 2 / 3), 1e-6);
}

TEST_F(Sweeps, NeverReuseARunWhoseInputsHaveChanged) {
  const Words flags = Words{"--vary", "network.vcs=1,2"} + set({"traffic.trace=t.csv"});
  write("t.csv", "cycle,src,dst,flits\n0,0,5,4\n");
  const double before = rows(flags).at(0).real("latency_mean");
  EXPECT_THAT(sweep("out", flags).out, HasSubstr("0 simulated, 2 kept"));
  write("t.csv", "cycle,src,dst,flits\n0,0,5,5\n");
  EXPECT_EQ(rows(flags).at(0).real("latency_mean"), before + 1);
  EXPECT_THAT(sweep("out", flags + set({"links.latency_cycles=2"})).out,
              HasSubstr("2 simulated, 0 kept"));
}

TEST_F(Sweeps, GoOnPastADeadlockAndACrash) {
  const std::vector<Row> ring =
      rows(Words{"--vary", "network.routing=shortest_path,auto"} +
           set({"network={topology: one_way_ring, size: 4, buffer_flits: 2}",
                "traffic={rate: 0.3, packet_flits: 16}"}));
  EXPECT_EQ(ring.at(0).at("status"), "deadlock");
  EXPECT_NE(ring.at(1).at("status"), "deadlock");
  // The limit on processor time kills the long run.
  const ProcessResult limited =
      run_process({"/bin/sh", "-c", R"(ulimit -c 0; ulimit -t 2; exec "$0" "$@")", nocvp_program(),
                   "sweep", "--out", "out", "--vary", "run.cycles=900000000,100"},
                  path());
  EXPECT_EQ(limited.status, 0);
  EXPECT_THAT(limited.err, HasSubstr("1 runs crashed"));
  const std::vector<Row> runs = read_table(path() / "out/sweep.csv");
  EXPECT_EQ(runs.at(0).at("status"), "crashed");
  EXPECT_EQ(runs.at(1).at("status"), "ok");
}

TEST_F(Sweeps, FailIfEveryRunCrashed) {
  const ProcessResult limited =
      run_process({"/bin/sh", "-c", R"(ulimit -c 0; ulimit -t 1; exec "$0" "$@")", nocvp_program(),
                   "sweep", "--out", "out", "--vary", "run.cycles=900000000"},
                  path());
  EXPECT_EQ(limited.status, 1);
  EXPECT_THAT(limited.err, HasSubstr("all 1 runs crashed"));
  EXPECT_EQ(read_table(path() / "out/sweep.csv").at(0).at("status"), "crashed");
}

TEST_F(Sweeps, RefuseBadValuesBeforeAnyRun) {
  for (const auto& [flags, cause] : std::vector<std::pair<Words, std::string>>{
           {{"--vary", "network.vcs=1,2,99"}, "99"},
           {{"--vary", "network.vsc=1"}, "network.vcs"},
           {{"--vary", "traffic.rate=0.5:0.1:0.1"}, "no range"},
           {{"--vary", "network.routing=xy,fat_tree"}, "network.routing = fat_tree"},
           {{"--vary", "seed=1:2000:1", "--seeds", "1000"}, "limit of 1,000,000"},
           {{"--vary", "network.vcs=1", "--vary", "network.vcs=2"}, "twice"},
           {{"--set", "sweep.y=speed"}, "latency_mean"},
           {{"-j", "0"}, "from 1"}}) {
    const ProcessResult result = sweep("out", flags);
    EXPECT_EQ(result.status, 2) << cause;
    EXPECT_THAT(result.err, HasSubstr(cause));
    EXPECT_FALSE(std::filesystem::exists(path() / "out")) << cause;
  }
}

// Under transpose and XY, three flows of a 4x4 mesh share a link.
TEST_F(Sweeps, FindTheSaturationRateThatTheBusiestLinkAllows) {
  const Row point =
      rows(Words{"--saturation"} + set({"traffic.pattern=transpose", "network.vcs=4"}),
           "sweep-means.csv")
          .at(0);
  EXPECT_NEAR(point.real("saturation_rate"), 1.0 / 3, 0.025);
}

TEST_F(Sweeps, AddSeedsUntilTheIntervalIsNarrow) {
  const std::vector<Row> points =
      rows(Words{"--vary", "run.cycles=300,30000", "--precision", "2%"}, "sweep-means.csv");
  for (const Row& point : points) {
    EXPECT_LE(point.real("latency_mean_ci95"), 0.02 * point.real("latency_mean"));
  }
  EXPECT_GT(points.at(0).number("seeds"), points.at(1).number("seeds"));
}

TEST_F(Sweeps, KeepNamesAsTextInTablesAndGnuplot) {
  const std::string name = "=1+1, \"a\" `touch ran` 'b'";
  write("s.yaml", "sweep:\n  title: |-\n    " + name + "\n  cases:\n  - name: |-\n      " + name +
                      "\n  vary: {network.routing: [xy, yx]}\n");
  EXPECT_EQ(rows({"s.yaml"}).at(0).at("case"), "'" + name);
  const ProcessResult gnuplot = run_process({NOCVP_GNUPLOT, "sweep.gp"}, path() / "out");
  EXPECT_EQ(gnuplot.status, 0) << gnuplot.err;
  EXPECT_THAT(read_file(path() / "out/sweep.svg"), HasSubstr("`touch ran` 'b'"));
  EXPECT_FALSE(std::filesystem::exists(path() / "out/ran"));
}

TEST_F(Sweeps, OfThePapersRun) {
  for (const auto& [name, points] :
       {std::pair{"gpnocsim-latency", 32}, {"gpnocsim-throughput", 16}, {"nocsim-poster", 80}}) {
    EXPECT_EQ(rows(Words{source_file(fmt::format("configs/papers/{}.yaml", name)), "--seeds", "1"} +
                   set({"run={warmup_cycles: 0, cycles: 200}"}))
                  .size(),
              points);
  }
  const std::vector<Row> loss = rows(Words{source_file("configs/papers/roth-mpeg.yaml")} +
                                     set({"vni={frames: 5, rate: 500, blocks_per_frame: 1}"}));
  ASSERT_EQ(loss.size(), 4);
  EXPECT_EQ(loss[3].real("frame_loss"), 0);
}

TEST_F(Sweeps, AFlagPinsAKeyOfTheFilesCases) {
  const Words flags =
      Words{write("cases.yaml", "sweep: {cases: [{network: {vcs: 2}}, {network.vcs: 4}]}")} +
      set({"network.vcs=1"});
  const std::vector<Row> pinned = rows(flags);
  EXPECT_EQ(pinned.at(0).at("network.vcs"), "1");
  EXPECT_EQ(pinned.at(1).at("network.vcs"), "1");
  EXPECT_EQ(rows(flags + Words{"--case", "{network.vcs: 3}"}).at(0).at("network.vcs"), "3");
}

// A packet that noise drops has used the links too, so the network saturates about where it does
// without.
TEST_F(Sweeps, TheSearchLeavesOutWhatFaultsDrop) {
  const Words search = Words{"--saturation"} + set({"run.cycles=3000"});
  const double clean = rows(search, "sweep-means.csv").at(0).real("saturation_rate");
  EXPECT_NEAR(
      rows(search + set({"links={bit_error_rate: 0.001, protection: none}"}), "sweep-means.csv")
          .at(0)
          .real("saturation_rate"),
      clean, 0.15 * clean);
}

TEST_F(Sweeps, RefuseFlagsThatWouldDoNothing) {
  EXPECT_THAT(sweep("out", Words{"--vary", "traffic.rate=0.1,0.2"} + set({"traffic.rate=0.3"})).err,
              HasSubstr("keep one"));
  EXPECT_THAT(sweep("out", Words{"--saturation"} +
                               set({"traffic={pattern: table, table: " +
                                    write("flows.csv", "src,dst,packet_rate\n0,1,0.1\n") + "}"}))
                  .err,
              HasSubstr("which no flow"));
}

}  // namespace
}  // namespace nocvp::test
