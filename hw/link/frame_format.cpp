#include "hw/link/frame_format.h"

#include <boost/crc.hpp>

namespace nocvp {
namespace {

constexpr unsigned kMarkBits = 3;

// The register starts as all ones, so that wires that are all low never pass.
template <std::size_t kBits, std::uint32_t kPolynomial>
std::uint32_t crc_of(const WireBits& data) {
  boost::crc_optimal<kBits, kPolynomial, low_bits(kBits), 0, true, true> crc;
  crc.process_bytes(data.bytes(), (data.size() + 7) / 8);
  return crc.checksum();
}

}  // namespace

FrameFormat::FrameFormat(const FlitFormat& flits, unsigned nodes, const LinkParameters& link)
    : flits_(flits),
      window_(2 * link.latency_cycles),
      vc_bits_(bits_for(flits.vcs - 1)),
      destination_bits_(bits_for(nodes - 1)),
      sequence_bits_(link.protection == Protection::kNone ? 0 : bits_for(window_)),
      credit_bits_(bits_for(flits.buffer_flits)),
      crc_bits_(link.protection == Protection::kNone ? 0 : 8U << raw(link.crc)) {}

unsigned FrameFormat::flit_wires() const {
  return flits_.flit_bits + kMarkBits + vc_bits_ + destination_bits_ + sequence_bits_ + crc_bits_;
}

unsigned FrameFormat::feedback_wires() const {
  return sequence_bits_ + flits_.vcs * credit_bits_ + crc_bits_;
}

WireBits FrameFormat::encode(Flit flit, const FlitBits& payload, unsigned sequence) const {
  WireBits frame;
  for (unsigned word = 0; 64 * word < flits_.flit_bits; ++word) {
    frame.append(payload[word], std::min(flits_.flit_bits - 64 * word, 64U));
  }
  frame.append((flit.is_head() ? 1 : 0) | (flit.is_tail() ? 2 : 0) | (flit.is_filler() ? 4 : 0),
               kMarkBits);
  frame.append(raw(flit.vc()), vc_bits_);
  frame.append(raw(flit.destination()), destination_bits_);
  frame.append(sequence, sequence_bits_);
  return with_crc(frame);
}

WireBits FrameFormat::encode(const Feedback& feedback) const {
  WireBits frame;
  frame.append(feedback.expected_sequence, sequence_bits_);
  for (unsigned vc = 0; vc < flits_.vcs; ++vc) {
    frame.append(feedback.credits[vc], credit_bits_);
  }
  return with_crc(frame);
}

WireBits FrameFormat::with_crc(WireBits data) const {
  switch (crc_bits_) {
    case 8: data.append(crc_of<8, 0x07>(data), 8); break;
    case 16: data.append(crc_of<16, 0x1021>(data), 16); break;
    case 32: data.append(crc_of<32, 0x04c1'1db7>(data), 32); break;
    default: break;
  }
  return data;
}

bool FrameFormat::crc_holds(const WireBits& frame) const {
  return with_crc(frame.first(frame.size() - crc_bits_)) == frame;
}

FlitBits FrameFormat::payload_of(const WireBits& frame) const {
  const WireBits payload = frame.first(flits_.flit_bits);
  FlitBits bits{};
  for (unsigned word = 0; word < bits.size(); ++word) {
    bits[word] = payload.word(word);
  }
  return bits;
}

}  // namespace nocvp
