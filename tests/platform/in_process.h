#pragma once

#include <gtest/gtest.h>

#include "platform/nocvp.h"
#include "tests/support/workspace.h"

namespace nocvp::test {

// Runs a command of a user's program within this process, with its files in the workspace.
inline ProcessResult run_own_program(const Workspace& workspace, const Words& arguments,
                                     const Hardware& hardware = {}) {
  Words words = Words{"own"} + arguments + Words{"--out", workspace.path() / "out"};
  std::vector<char*> pointers;
  for (std::string& word : words) {
    pointers.push_back(word.data());
  }
  testing::internal::CaptureStdout();
  testing::internal::CaptureStderr();
  ProcessResult result;
  result.status = run_command_line(static_cast<int>(pointers.size()), pointers.data(), hardware);
  result.err = testing::internal::GetCapturedStderr();
  result.out = testing::internal::GetCapturedStdout();
  return result;
}

}  // namespace nocvp::test
