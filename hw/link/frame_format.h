#pragma once

#include <array>
#include <cstdint>

#include "hw/link/link_parameters.h"
#include "hw/link/wire_bits.h"
#include "hw/state/state_codec.h"

namespace nocvp {

// What the receiver tells the sender in every cycle. Its counts are cumulative, so the next
// feedback makes up for one that is lost.
struct Feedback {
  void visit_state(StateCodec& state, unsigned vcs) {
    state(expected_sequence);
    for (unsigned vc = 0; vc < vcs; ++vc) {
      state(credits[vc]);
    }
  }

  std::uint16_t expected_sequence = 0;
  // These count all credits ever returned, modulo FrameFormat::credit_mask() + 1.
  std::array<std::uint16_t, kMaxVcs> credits{};
};

// Which bit goes on which wire, and the CRC. From wire 0 up, a flit has its payload; head, tail and
// filler marks; VC; destination; and on a protected link a sequence number and the CRC of all that.
class FrameFormat {
 public:
  FrameFormat(const FlitFormat& flits, unsigned nodes, const LinkParameters& link);

  [[nodiscard]] unsigned flit_wires() const;
  [[nodiscard]] unsigned feedback_wires() const;
  // Returns the number of flits that may be unacknowledged: those of one round trip.
  [[nodiscard]] unsigned window() const { return window_; }
  [[nodiscard]] unsigned sequence_mask() const { return low_bits(sequence_bits_); }
  [[nodiscard]] unsigned credit_mask() const { return low_bits(credit_bits_); }

  [[nodiscard]] WireBits encode(Flit flit, const FlitBits& payload, unsigned sequence) const;
  [[nodiscard]] WireBits encode(const Feedback& feedback) const;
  [[nodiscard]] bool crc_holds(const WireBits& frame) const;
  [[nodiscard]] FlitBits payload_of(const WireBits& frame) const;

 private:
  [[nodiscard]] WireBits with_crc(WireBits data) const;

  FlitFormat flits_;
  unsigned window_;
  unsigned vc_bits_;
  unsigned destination_bits_;
  unsigned sequence_bits_;
  unsigned credit_bits_;
  unsigned crc_bits_;
};

}  // namespace nocvp
