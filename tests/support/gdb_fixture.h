#pragma once

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/support/debug_run.h"
#include "tests/support/instruction_sets.h"

namespace nocvp::test {

// Debugs runs with the real GDB, which starts from the script that the run has written.
class GdbFixture : public testing::Test {
 protected:
  // `meanwhile` gets the process id of GDB.
  Simulation debug(const Words& arguments, const Words& commands,
                   const std::function<void(int)>& meanwhile = {}) {
    return run_for_client(
        workspace_, arguments,
        [&](std::uint16_t, int) {
          Words gdb{NOCVP_GDB, "-nx", "-batch", "-x", debugged_folder(workspace_) / "attach.gdb"};
          for (const std::string& command : commands) {
            gdb.insert(gdb.end(), {"-ex", command});
          }
          const ProcessResult result = run_process(
              Words{"sh", "-c", R"(exec "$0" "$@" 2>&1)"} + gdb, desk_.path(), meanwhile);
          said_ = result.out;
        },
        program_);
  }

  // GDB has printed these patterns, in this order.
  void expect_said(const Words& patterns) {
    EXPECT_THAT(said_, testing::ContainsRegex(fmt::format("{}", fmt::join(patterns, ".*"))));
  }

  Words program_{nocvp_program()};
  Workspace workspace_;
  Workspace desk_;
  std::string said_;
};

// The parameter is an instruction set.
class GdbOnEachCore : public GdbFixture, public testing::WithParamInterface<std::string> {
 protected:
  static Words pair_with(const std::string& program) {
    return firmware_for(GetParam(), program) + set({"network.size=2x1"});
  }
  static bool is_mips() { return GetParam() == "mips1"; }
};

}  // namespace nocvp::test
