#include <gmock/gmock.h>

#include <deque>

#include "platform/nocvp.h"
#include "tests/platform/in_process.h"

namespace nocvp::test {
namespace {

// Each counter begins at the image's value, and three PEs add 1, 2 and 3 to it three times.
TEST(MemoryAdapter, PutsATargetOfTheUsersInThePlaceOfAMemory) {
  Workspace workspace;
  const std::string image = workspace.write("image.bin", "\x05");
  std::deque<Ram> memories;
  Hardware hardware;
  hardware.attach = [&](Platform& platform) {
    platform.map_memory(NodeId{3}, memories.emplace_back("memory", 1024).socket);
  };
  const ProcessResult run = run_own_program(
      workspace,
      Words{"run", "--firmware", firmware("counters")} +
          set({"network.size=2x2", "run.max_cycles=1000000",
               "tiles={3: {kind: memory, base: 0xa0000000, memory_kib: 1, dump: true}}",
               "tiles.3.image=" + image}),
      hardware);
  EXPECT_EQ(run.status, 0) << run.out << run.err;
  EXPECT_EQ(read_file(workspace.path() / "out/pe-0.log"), "23 18 18\n");
  EXPECT_EQ(read_file(workspace.path() / "out/memory-3.bin").at(0), 23);
  EXPECT_THAT(read_file(workspace.path() / "out/summary.json"), testing::HasSubstr("\"tlm\""));
}

}  // namespace
}  // namespace nocvp::test
