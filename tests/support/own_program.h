#pragma once

#include "tests/support/workspace.h"

namespace nocvp::test {

// The start of a command that runs tests/own_program, as the kind of program that its head lists.
inline Words own_program(const std::string& kind = "") {
  return {"env", "OWN=" + kind,
          std::filesystem::path(nocvp_program()).parent_path() / "tests/nocvp_with_hardware"};
}

}  // namespace nocvp::test
