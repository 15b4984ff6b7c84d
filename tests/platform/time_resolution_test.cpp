// Programs that call sc_set_time_resolution.

#include <gmock/gmock.h>

#include "tests/platform/in_process.h"

namespace nocvp {
namespace {

using test::Words;
using test::operator+;
using testing::HasSubstr;

class TimeResolution : public testing::TestWithParam<sc_core::sc_time_unit> {
 protected:
  // The program itself, which has the default resolution, is the reference.
  void expect_same_files(const Words& arguments, const Words& files) {
    sc_core::sc_set_time_resolution(1, GetParam());
    const test::Simulation usual = workspace_.simulate(arguments);
    const test::ProcessResult own = test::run_own_program(workspace_, Words{"run"} + arguments);
    EXPECT_EQ(own.status, usual.status) << own.err;
    for (const std::string& file : files) {
      EXPECT_GT(usual.file(file).size(), 100) << file;
      EXPECT_TRUE(test::read_file(workspace_.path() / "out" / file) == usual.file(file)) << file;
    }
  }

  test::Workspace workspace_;
};

TEST_P(TimeResolution, ChangesNoTimeOfTheWaveformOrTheFrames) {
  expect_same_files({test::source_file("configs/mpeg.yaml"), "--vcd", "--set", "waves.to_cycle=200",
                     "--set", "vni.frames=3", "--set", "run.max_cycles=1000000"},
                    {"waves.vcd", "vni-1.pcap"});
}

TEST_P(TimeResolution, IsRefusedByOurRtl) {
  if constexpr (NOCVP_HAS_RTL == 0) {
    GTEST_SKIP() << "this build has no RTL";
  }
  sc_core::sc_set_time_resolution(1, GetParam());
  const test::ProcessResult run = test::run_own_program(
      workspace_, {"run", "--set", "network={router: hermes, level: hardware}"});
  EXPECT_EQ(run.status, 2);
  EXPECT_THAT(run.err, HasSubstr("network.level: nocvp's RTL is compiled for 1 ps"));
}

INSTANTIATE_TEST_SUITE_P(Unit, TimeResolution, testing::Values(sc_core::SC_FS, sc_core::SC_NS));

TEST(CoarseTime, RefusesOrNamesAClockThatItCannotExpress) {
  sc_core::sc_set_time_resolution(1, sc_core::SC_NS);
  RtlRegistry::add("own", [](RouterPins&, unsigned) { return nullptr; });
  const auto plan_with = [](const Words& keys) { return plan_run(load_config({{}, keys, {}})); };
  EXPECT_THAT(plan_with({"clock_mhz=250"}).warnings, testing::IsEmpty());
  const RunPlan rounded = plan_with({"clock_mhz=240"});
  EXPECT_THAT(rounded.warnings, testing::ElementsAre(HasSubstr("so the chip runs at 250 MHz")));
  EXPECT_EQ(rounded.config.clock_mhz, 250) << "the energy and the frames go by it";
  EXPECT_THAT(
      [&] { plan_with({"clock_mhz=4000"}); },
      testing::ThrowsMessage<InputError>(HasSubstr("clock_mhz: a period of 0.25 ns is below")));
  EXPECT_THAT(
      [&] {
        plan_with({"clock_mhz=250", "network={router: hermes, level: hardware, rtl: own}"});
      },
      testing::ThrowsMessage<InputError>(HasSubstr("needs 8 steps of time in a cycle")));
}

TEST(CoarseTime, IsRefusedByACosimulation) {
  sc_core::sc_report_handler::set_actions(sc_core::SC_ID_DEFAULT_TIME_UNIT_CHANGED_,
                                          sc_core::SC_DO_NOTHING);
  sc_core::sc_set_time_resolution(10, sc_core::SC_NS);
  const test::ProcessResult run =
      test::run_own_program({}, {"cosim", test::source_file("configs/cosim.yaml")});
  EXPECT_EQ(run.status, 2);
  EXPECT_THAT(run.err, HasSubstr("time resolution of 10 ns cannot express"));
}

}  // namespace
}  // namespace nocvp
