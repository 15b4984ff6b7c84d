// A setting that a command, a level or a class does not read is named.

#include "tests/support/warnings.h"

namespace nocvp::test {
namespace {

class IgnoredSetting : public testing::Test, public Workspace {
 protected:
  Simulation run_briefly(const Words& settings) {
    return simulate(set(settings + Words{"run={warmup_cycles: 0, cycles: 50}"}));
  }
};

TEST_F(IgnoredSetting, OfTheTrafficIsNamedByVerify) {
  expect_warning(nocvp(Words{"verify"} + set({"network.size=2x1", "traffic.packet_flits=8",
                                              "verify={packets: 1, sources: 0}"})),
                 {"has 8", "verify.packet_flits"});
}

TEST_F(IgnoredSetting, OfTheLinksIsNamedAtTheCapacityLevel) {
  expect_warning(run_briefly({"network.level=capacity", "links.fail_stop_errors=0",
                              "faults=[{link: [1, 2], kind: dead}]"}),
                 {"links.fail_stop_errors has no effect", "capacity.fail_stop_ratio"});
}

TEST_F(IgnoredSetting, ThatEachClassReplacesIsNamed) {
  for (const std::string setting : {"traffic.node_rates={0: 0.5}", "traffic.packet_mix={8: 1}"}) {
    expect_warning(run_briefly({"classes=[{name: only, rate: 0.02, packet_flits: 2}]", setting}),
                   {setting.substr(0, setting.find('=')) + " has no effect"});
  }
}

TEST_F(IgnoredSetting, SuchAsABoundOnRequestsKeepsTheSearchForSaturationFromStarting) {
  expect_input_error(nocvp(Words{"sweep", "--saturation"} + set({"traffic.outstanding=2"})),
                     {"never saturates", "outstanding"});
}

}  // namespace
}  // namespace nocvp::test
