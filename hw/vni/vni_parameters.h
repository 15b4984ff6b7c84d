#pragma once

namespace nocvp {

struct VniParameters {
  unsigned buffer_bytes = 1024;  // the size of the input buffer, and of the output buffer
  double line_mbps = 100;        // the rate at which frames leave, in Mbit/s
};

}  // namespace nocvp
