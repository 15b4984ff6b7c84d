#pragma once

#include <algorithm>
#include <cstdint>

#include "hw/noc/flit.h"

namespace nocvp {

// A message from firmware is one packet. After any envelope, its flits carry this header,
// little-endian, then the message's bytes, then zeros up to the end of the last flit.
struct MessageHeader {
  std::uint16_t destination = 0;
  std::uint16_t source = 0;
  std::uint32_t bytes = 0;
  std::uint32_t tag = 0;
};

inline constexpr unsigned kMessageHeaderBytes = 12;
static_assert(sizeof(MessageHeader) == kMessageHeaderBytes);

inline unsigned max_message_bytes(const FlitFormat& format) {
  return (kMaxPacketFlits - format.envelope_flits()) * format.flit_bytes() - kMessageHeaderBytes;
}

inline unsigned message_flits(unsigned bytes, const FlitFormat& format) {
  return format.envelope_flits() +
         (kMessageHeaderBytes + bytes + format.flit_bytes() - 1) / format.flit_bytes();
}

// The bytes that a flit shares with a part of its packet.
struct FlitSlice {
  unsigned in_flit = 0;  // their offset in the flit
  unsigned in_part = 0;  // their offset in the part
  unsigned bytes = 0;
};

inline FlitSlice slice(Flit flit, const FlitFormat& format, unsigned part_start,
                       unsigned part_bytes) {
  if (flit.index() < format.envelope_flits()) {
    return {};
  }
  const unsigned flit_bytes = format.flit_bytes();
  const unsigned flit_start = (flit.index() - format.envelope_flits()) * flit_bytes;
  const unsigned start = std::max(flit_start, part_start);
  const unsigned end = std::min(flit_start + flit_bytes, part_start + part_bytes);
  return start < end ? FlitSlice{start - flit_start, start - part_start, end - start} : FlitSlice{};
}

}  // namespace nocvp
