// nocvp with an IDCT accelerator on each PE. It has all of nocvp's commands and flags.

#include <deque>

#include "idct_accelerator.h"
#include "platform/nocvp.h"

int sc_main(int argc, char* argv[]) {
  constexpr unsigned kCycles = 128;  // a row or a column every 8
  std::deque<IdctAccelerator> accelerators;
  nocvp::Hardware hardware;
  hardware.attach = [&](nocvp::Platform& platform) {
    for (const nocvp::NodeId pe : platform.plan().pe_nodes) {
      IdctAccelerator& added = accelerators.emplace_back(sc_core::sc_gen_unique_name("idct"),
                                                         kCycles * platform.period());
      platform.map_target(pe, {IDCT_ADDRESS, 4 * IDCT_WORDS}, added.socket);
      platform.add_interrupt(pe, added.interrupt);
    }
  };
  return nocvp::run_command_line(argc, argv, hardware);
}
