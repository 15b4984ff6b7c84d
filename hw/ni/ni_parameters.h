#pragma once

#include <cstdint>

namespace nocvp {

// Of end-to-end reliability. All interfaces of a chip must agree on `reliable`.
struct NiParameters {
  bool reliable = false;
  unsigned window_packets = 16;
  std::uint64_t timeout_cycles = 0;  // in a configuration, 0 asks for one that suits the network
  unsigned retries = 100;
};

}  // namespace nocvp
