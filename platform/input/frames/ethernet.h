#pragma once

#include "hw/vni/frames.h"

namespace nocvp {

inline constexpr unsigned kEthernetHeaderBytes = 14;

// Appends the low `bytes` bytes of `value` to the frame, high byte first.
inline void append_field(Frame& frame, unsigned bytes, std::uint64_t value) {
  while (bytes != 0) {
    frame.push_back(static_cast<std::uint8_t>(value >> (8 * --bytes)));
  }
}

inline std::uint32_t field_of(const Frame& frame, unsigned at, unsigned bytes) {
  std::uint32_t value = 0;
  for (unsigned byte = at; byte < at + bytes; ++byte) {
    value = value << 8 | frame[byte];
  }
  return value;
}

// Returns the Ethernet header of a broadcast from a locally administered address.
inline Frame broadcast_header(unsigned type) {
  Frame frame;
  append_field(frame, 6, 0xffff'ffff'ffff);
  append_field(frame, 6, 0x0200'0000'0000);
  append_field(frame, 2, type);
  return frame;
}

}  // namespace nocvp
