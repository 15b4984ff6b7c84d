#include <gmock/gmock.h>

#include "platform/observe/waves/gtkw_writer.h"
#include "tests/support/workspace.h"

namespace nocvp {
namespace {

TEST(WaveNames, OfAUsersStatesStayOnTheirLinesAndInTheFolder) {
  test::Workspace workspace;
  const std::string kept = workspace.write("packets.csv", "a user's own");
  const StateNames states{"a/b\npackets.csv\n", {"idle\n1 wrong", "busy"}};
  write_gtkw(OutputFolder(workspace.path(), {}),
             {{"tile_0", {{"own", {{"", "my state", 2, false, &states}}}}}}, {0, 1000, 0, false});
  EXPECT_EQ(test::read_file(workspace.path() / "waves-a_b_packets.csv_.txt"),
            "0 idle 1 wrong\n1 busy\n");
  EXPECT_THAT(test::read_file(workspace.path() / "waves.gtkw"),
              testing::HasSubstr("\nchip.tile_0.own.my_state[1:0]\n"));
  // A name cannot put another file on the list of those that the next run removes.
  OutputFolder(workspace.path(), {}).reserve("x\npackets.csv");
  const OutputFolder next_run(workspace.path(), {});
  EXPECT_EQ(test::read_file(kept), "a user's own");
}

}  // namespace
}  // namespace nocvp
