// A user's device reads and writes its tile's memories, and its interrupt reaches the program.

#include "tests/support/own_program.h"
#include "tests/system/tiled_chip.h"

namespace nocvp::test {
namespace {

using BusMaster = TiledChip;

TEST_F(BusMaster, CopiesTheSameAheadOfTheClockAsInLockstep) {
  for (const std::string mhz : {"100", "370", "43"}) {
    const auto run_with = [&](const std::string& setting) {
      const ProcessResult run = run_process(
          own_program("commands") + Words{"run", "--out", "out"} +
              chip("0-1=" + firmware("copier"),
                   "0: {devices: copier, clock_mhz: " + mhz + "}, " + memory(), {setting}),
          path());
      EXPECT_EQ(run.status, 0) << mhz << run.out << run.err;
      return read_file(path() / "out/pe-0.log") +
             nlohmann::json::parse(read_file(path() / "out/summary.json"))["pes"].dump();
    };
    const std::string exact = run_with("pe.sync=exact");
    EXPECT_THAT(exact, testing::HasSubstr(" polls\n"));
    EXPECT_EQ(run_with("pe.sync=lockstep"), exact) << mhz;
    EXPECT_EQ(run_with("run.shuffle_steps=true"), exact) << mhz;
  }
}

}  // namespace
}  // namespace nocvp::test
