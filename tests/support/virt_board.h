#pragma once

#include "tests/support/workspace.h"

namespace nocvp::test {

// Builds a C program for QEMU's `virt` board, with picolibc's semihosting and 32 or 64 bits.
inline std::string compile_for_virt(Workspace& workspace, const std::string& source,
                                    unsigned bits = 32) {
  const Words of_width =
      bits == 64 ? Words{"-march=rv64imac", "-mabi=lp64", "-mcmodel=medany"} : Words{};
  return workspace.compile(
      of_width + Words{"-O2", "--specs=picolibc.specs", "--oslib=semihost", "--crt0=semihost",
                       source, "-Wl,--defsym=__flash=0x80000000,--defsym=__flash_size=0x40000",
                       "-Wl,--defsym=__ram=0x80040000,--defsym=__ram_size=0x40000"});
}

// Runs a line of the shell, in which "$@" stands for the command.
inline ProcessResult run_in_shell(const Workspace& workspace, const std::string& line,
                                  const Words& command) {
  return run_process(Words{"/bin/sh", "-c", line, "sh"} + command, workspace.path());
}

}  // namespace nocvp::test
