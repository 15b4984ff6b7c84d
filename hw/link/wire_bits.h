#pragma once

#include <array>
#include <cstdint>

#include "hw/noc/packet.h"
#include "hw/util/bits.h"

namespace nocvp {

// The levels of a bundle of wires in one transfer. It is filled from wire 0 up.
class WireBits {
 public:
  // `count` is at most 64.
  void append(std::uint64_t value, unsigned count) {
    value &= low_bits(count);
    words_[size_ / 64] |= value << (size_ % 64);
    if (size_ % 64 + count > 64) {
      words_[size_ / 64 + 1] |= value >> (64 - size_ % 64);
    }
    size_ += count;
  }

  void append_copies(bool level, unsigned count) {
    for (unsigned wire = 0; wire < count; ++wire) {
      append(level ? 1 : 0, 1);
    }
  }

  [[nodiscard]] unsigned size() const { return size_; }
  [[nodiscard]] bool get(unsigned wire) const { return (words_[wire / 64] & bit(wire % 64)) != 0; }
  void flip(unsigned wire) { words_[wire / 64] ^= bit(wire % 64); }
  void clear_levels() { words_ = {}; }

  // Returns the first `count` wires.
  [[nodiscard]] WireBits first(unsigned count) const {
    WireBits part;
    for (unsigned word = 0; 64 * word < count; ++word) {
      part.append(words_[word], std::min(count - 64 * word, 64U));
    }
    return part;
  }

  // Wires past size() are low.
  [[nodiscard]] std::uint64_t word(unsigned index) const { return words_[index]; }
  [[nodiscard]] const unsigned char* bytes() const { return bytes_of(words_); }

  bool operator==(const WireBits& other) const { return words_ == other.words_; }
  bool operator!=(const WireBits& other) const { return !(*this == other); }

 private:
  // This holds the widest payload, and the control, check and spare wires.
  std::array<std::uint64_t, kMaxFlitBits / 64 + 3> words_{};
  unsigned size_ = 0;
};

}  // namespace nocvp
