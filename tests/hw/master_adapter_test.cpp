#include <deque>

#include "tests/own_program/copier.h"
#include "tests/platform/in_process.h"

namespace nocvp::test {
namespace {

TEST(MasterAdapter, JoinsAnInitiatorOfTheUsersToItsTile) {
  const Workspace workspace;
  std::deque<Copier> copiers;
  Hardware hardware;
  hardware.attach = [&](Platform& platform) {
    Copier& copier = copiers.emplace_back("copier");
    platform.map_target(NodeId{0}, copier.range(), copier.socket);
    platform.map_initiator(NodeId{0}, *copier.initiator());
    platform.add_interrupt(NodeId{0}, *copier.interrupt());
  };
  const ProcessResult run =
      run_own_program(workspace,
                      Words{"run", "--firmware", "0-1=" + firmware("copier")} +
                          set({"network.size=2x2", "run.max_cycles=1000000",
                               "tiles={3: {kind: memory, base: 0xa0000000}}"}),
                      hardware);
  EXPECT_EQ(run.status, 0) << run.out << run.err;
}

}  // namespace
}  // namespace nocvp::test
