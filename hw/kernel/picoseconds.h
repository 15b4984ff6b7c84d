#pragma once

#include <cmath>
#include <systemc>

namespace nocvp {

// A program may set any time resolution, and with a coarse one sc_time(1, SC_PS) is zero. The
// resolution is a whole number of femtoseconds, so whole picoseconds come out exactly.
inline double in_picoseconds(const sc_core::sc_time& time) {
  const double femtoseconds = std::round(sc_core::sc_get_time_resolution().to_seconds() * 1e15);
  return time.to_double() * femtoseconds / 1000;
}

}  // namespace nocvp
