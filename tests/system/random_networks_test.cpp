// Random topologies, routers and routings. NOCVP_SCHEDULES says how many; `make soak` sets it.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/support/random_network.h"

namespace nocvp::test {
namespace {

class Networks : public testing::TestWithParam<unsigned> {
 protected:
  // Draws until `check` accepts one with these further flags_, and returns its exit status.
  int draw(const std::function<Words(RandomNetwork&)>& further, bool must_pass) {
    for (unsigned seed = 1000 * GetParam();; ++seed) {
      network_.emplace(workspace_, seed);
      flags_ = network_->flags() + further(*network_);
      const ProcessResult check = workspace_.nocvp(Words{"check"} + flags_);
      EXPECT_LE(check.status, 2) << check.err;
      if (check.status == 0 || (!must_pass && check.status == 1 &&
                                check.out.find("reachable    all") != std::string::npos)) {
        return check.status;
      }
    }
  }

  // Also in another order of steps, and watched.
  Simulation run_twice(const std::string& rows) {
    Simulation run = workspace_.replay(rows, flags_ + Words{"--flits"});
    const Simulation other_way =
        workspace_.replay(rows, flags_ + Words{"--flits", "--vcd"} +
                                    set({"run.shuffle_steps=true", "waves.to_cycle=300"}));
    EXPECT_EQ(other_way.results(), run.results());
    EXPECT_TRUE(other_way.file("flits.csv") == run.file("flits.csv"));
    return run;
  }

  Workspace workspace_;
  std::optional<RandomNetwork> network_;
  Words flags_;
};

TEST_P(Networks, NoneThatCheckPassesDeadlocks) {
  const int verdict =
      draw([](RandomNetwork& /*network*/) { return set({"run.max_cycles=1e6"}); }, false);
  SCOPED_TRACE(fmt::format("'{}'", fmt::join(flags_, "' '")));
  const Simulation run = run_twice(network_->burst(50));
  EXPECT_EQ(run.err.find("can deadlock") != std::string::npos, verdict == 1);
  if (verdict == 1 && run.summary["status"] == "deadlock") {
    EXPECT_THAT(run.err, testing::HasSubstr("wait for each other in a cycle"));
    return;
  }
  EXPECT_EQ(run.summary["status"], "ok") << run.err;
  EXPECT_EQ(run.summary["packets"]["delivered"], run.summary["packets"]["offered"]);
  EXPECT_EQ(run.summary["packets"]["corrupted"], 0);
  EXPECT_THAT(workspace_.nocvp({"trace", run.folder, "--packet", "7"}).out,
              testing::HasSubstr("\nLatency "));
}

TEST_P(Networks, EachEndsInGoodOrderUnderFaults) {
  draw([](RandomNetwork& drawn) { return drawn.faults() + set({"run.max_cycles=2e7"}); }, true);
  SCOPED_TRACE(fmt::format("'{}'", fmt::join(flags_, "' '")));
  const Simulation run = run_twice(network_->burst(3000));
  EXPECT_EQ(run.summary["status"], "ok") << run.err;
  EXPECT_EQ(run.summary["host"]["credits_audited"], true);
  EXPECT_EQ(run.summary["packets"]["in_flight"], 0);
  if (run.summary["config"]["ni"]["reliable"] == true) {
    EXPECT_EQ(run.summary["packets"]["corrupted"], 0);
  }
}

INSTANTIATE_TEST_SUITE_P(Seed, Networks, testing::Range(0U, random_case_count()));

}  // namespace
}  // namespace nocvp::test
