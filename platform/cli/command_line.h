#pragma once

#include <functional>
#include <vector>

#include "hw/noc/ids.h"

namespace nocvp {

class Platform;

// What a user's program adds to each chip.
struct Hardware {
  std::vector<NodeId> own_nodes;
  std::function<void(Platform&)> attach;  // called before a run; what it makes must outlive the run
};

// Runs the whole nocvp command line, for use in an sc_main. Returns the exit status.
int run_command_line(int argc, char* argv[], const Hardware& hardware = {});

}  // namespace nocvp
