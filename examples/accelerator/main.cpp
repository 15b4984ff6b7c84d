// nocvp with an IDCT accelerator on each PE. It has all of nocvp's commands and flags.

#include <deque>

#include "idct_accelerator.h"
#include "platform/nocvp.h"

namespace {

struct IdctParameters {
  unsigned cycles = 128;  // a row or a column every 8
};

void declare_idct_keys(nocvp::KeyDeclarer& keys) {
  keys.whole({"idct.cycles", "cycles", "Time that the accelerator takes for one block"},
             keys.parameters<IdctParameters>().cycles, 1, 1000000);
}

const bool kIdctKeysAdded = nocvp::add_keys(declare_idct_keys);

}  // namespace

int sc_main(int argc, char* argv[]) {
  std::deque<IdctAccelerator> accelerators;
  nocvp::Hardware hardware;
  hardware.attach = [&](nocvp::Platform& platform) {
    const unsigned cycles = platform.fabric().own<IdctParameters>().cycles;
    for (const nocvp::NodeId pe : platform.plan().pe_nodes) {
      IdctAccelerator& added = accelerators.emplace_back(sc_core::sc_gen_unique_name("idct"),
                                                         cycles * platform.period());
      platform.map_target(pe, {IDCT_ADDRESS, 4 * IDCT_WORDS}, added.socket);
      platform.map_initiator(pe, added.memory);
      platform.add_interrupt(pe, added.interrupt);
    }
  };
  return nocvp::run_command_line(argc, argv, hardware);
}
