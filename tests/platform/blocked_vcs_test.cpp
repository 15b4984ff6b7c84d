#include <gmock/gmock.h>

#include "platform/nocvp.h"
#include "tests/support/workspace.h"

namespace nocvp {
namespace {

class BlockedInputs : public testing::TestWithParam<std::string>, public test::Workspace {};

// Node 0's worm stands before a dead link that never stops. Node 1's comes later, and wants the
// output that the first one holds.
TEST_P(BlockedInputs, AreTheWormWithNoCreditAndTheHeaderBehindIt) {
  if (NOCVP_HAS_RTL == 0 && GetParam() == "hardware") {
    GTEST_SKIP() << "this build has no RTL";
  }
  const std::string trace = write("worms.csv", "cycle,src,dst,flits\n0,0,2,40\n50,1,2,40\n");
  std::vector<BlockedVc> blocked;
  add_property("looks", [&](const Chip& chip) {
    blocked = chip.router(NodeId{1}).blocked_vcs();
    return "";
  });
  Platform platform(load_config(
      {{},
       {"network={router: hermes, size: 3x1, level: " + GetParam() + "}", "traffic.trace=" + trace,
        "faults=[{link: [1, 2], kind: dead}]", "links.fail_stop_errors=0", "run.max_cycles=200"},
       {}}));
  RunOptions options;
  options.writes_files = false;
  platform.run(options);
  ASSERT_EQ(blocked.size(), 2);
  EXPECT_EQ(blocked[0].input, kWest);
  EXPECT_EQ(blocked[0].output, kEast);
  EXPECT_EQ(blocked[0].output_vc, VcId{0});
  EXPECT_EQ(blocked[1].input, kLocal);
  EXPECT_EQ(blocked[1].output, kEast);
  EXPECT_THAT(blocked[1].holders, testing::ElementsAre(std::pair{kWest, VcId{0}}));
}

INSTANTIATE_TEST_SUITE_P(Hermes, BlockedInputs, testing::Values("flit", "hardware"));

}  // namespace
}  // namespace nocvp
