#pragma once

#include <algorithm>
#include <cstdint>

#include "hw/base/flit.h"

namespace nocvp {

// A message from firmware is one packet. Its flits carry this header, little-endian, then the
// message's bytes, then zeros up to the end of the last flit.
struct MessageHeader {
  std::uint16_t destination = 0;
  std::uint16_t source = 0;
  std::uint32_t bytes = 0;
  std::uint32_t tag = 0;
};

inline constexpr unsigned kMessageHeaderBytes = 12;
static_assert(sizeof(MessageHeader) == kMessageHeaderBytes);

constexpr unsigned max_message_bytes(unsigned flit_bytes) {
  return kMaxPacketFlits * flit_bytes - kMessageHeaderBytes;
}

constexpr unsigned message_flits(unsigned bytes, unsigned flit_bytes) {
  return (kMessageHeaderBytes + bytes + flit_bytes - 1) / flit_bytes;
}

// The bytes that a flit shares with a part of its packet.
struct FlitSlice {
  unsigned in_flit = 0;  // where they start in the flit
  unsigned in_part = 0;  // and in the part
  unsigned bytes = 0;
};

inline FlitSlice slice(Flit flit, unsigned flit_bytes, unsigned part_start, unsigned part_bytes) {
  const unsigned flit_start = flit.index() * flit_bytes;
  const unsigned start = std::max(flit_start, part_start);
  const unsigned end = std::min(flit_start + flit_bytes, part_start + part_bytes);
  return start < end ? FlitSlice{start - flit_start, start - part_start, end - start} : FlitSlice{};
}

}  // namespace nocvp
