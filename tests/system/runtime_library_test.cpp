#include <gmock/gmock.h>

#include "tests/support/instruction_sets.h"

namespace nocvp::test {
namespace {

Simulation run_on_one_pe(Workspace& workspace, const Words& flags) {
  Simulation run = workspace.simulate(flags + set({"network.size=1x1"}));
  EXPECT_EQ(run.status, 0) << run.out << run.err;
  return run;
}

// A load and a store take 2 cycles each on both cores, so a loop over bytes needs more than 4 for a
// byte, or more than 2 to fill it. A word of 4 bytes needs 4 cycles, or 2, and 3 more to be
// shifted.
TEST(RuntimeLibrary, CopiesAndFillsByWordsAtEachAlignment) {
  Workspace workspace;
  for (const std::string& isa : kInstructionSets) {
    std::istringstream lines(
        run_on_one_pe(workspace, firmware_for(isa, "copies")).file("pe-0.log"));
    unsigned count = 0;
    double cycles = 0;
    for (std::string function, kind; lines >> function >> kind >> cycles; ++count) {
      const double least = (function == "memset" ? 2 : 4) + (kind == "unlike" ? 3 : 0);
      EXPECT_LT(cycles / 1024, 1.5 * least) << isa << ' ' << function << ' ' << kind;
    }
    EXPECT_EQ(count, 6);
  }
}

TEST(RuntimeLibrary, LeavesAProgramItsOwnMemcpy) {
  Workspace workspace;
  for (const std::string& isa : kInstructionSets) {
    run_on_one_pe(workspace, firmware_for(isa, "own_copy"));
  }
}

// On RV32IMAC the same program computes with GCC's own routines.
TEST(RuntimeLibrary, FloatsOnPlasmaAgreeWithLibgcc) {
  Workspace workspace;
  const std::string sums =
      run_on_one_pe(workspace, firmware_for("rv32imac", "arithmetic")).file("pe-0.log");
  EXPECT_EQ(sums.size(), 8 * 9);
  EXPECT_EQ(run_on_one_pe(workspace, firmware_for("mips1", "arithmetic")).file("pe-0.log"), sums);
}

}  // namespace
}  // namespace nocvp::test
