#pragma once

#include <cstdint>

#include "hw/noc/message_class.h"

namespace nocvp {

// All interfaces of a chip must agree on `reliable`.
struct NiParameters {
  bool reliable = false;
  unsigned window_packets = 16;
  std::uint64_t timeout_cycles = 0;  // in a configuration, 0 asks for one that suits the network
  unsigned retries = 100;
  bool interleaves = false;      // whether a node without firmware sends a packet on each VC
  unsigned queue_packets = 0;    // the queue's size at a node without firmware; 0 is no bound
  unsigned register_cycles = 1;  // the delay of a flit or a credit before it is on the link
  // A node without firmware may choose() to keep its credits for up to this long.
  unsigned stall_cycles = 0;
  SharingRules sharing{};
  bool has_access_lane = false;  // whether a PE's memory accesses can pass its messages
};

}  // namespace nocvp
