#pragma once

#include "hw/noc/ids.h"

namespace nocvp {

// One direction of a link between two routers.
struct Connection {
  NodeId from;
  PortId output;
  NodeId to;
  PortId input;
  unsigned latency_cycles = 1;
  unsigned flit_cycles = 1;  // the time for which a flit occupies a link that is narrower than it
};

}  // namespace nocvp
