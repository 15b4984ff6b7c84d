#include <gtest/gtest.h>

#include "tests/support/workspace.h"

namespace nocvp::test {
namespace {

TEST(Ibex, ProgramsPrintTheCyclesOfTheRtl) {
  Workspace workspace;
  for (const std::string name : {"timing-1", "timing-2"}) {
    const std::string base = source_file("tests/reference/ibex/" + name);
    const std::string elf =
        workspace.compile({"-march=rv32imc", "-nostdlib", "-Wl,-N,-Ttext=0x80000000", base + ".S"});
    for (const std::string sync : {"exact", "lockstep"}) {
      const Simulation run =
          workspace.simulate(set({"network.size=1x1", "pe.sync=" + sync, "pe.firmware=" + elf}));
      EXPECT_EQ(run.file("pe-0.log"), read_file(base + ".expected")) << name << ", " << sync;
    }
  }
}

}  // namespace
}  // namespace nocvp::test
