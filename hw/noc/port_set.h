#pragma once

#include <array>
#include <cstdint>

#include "hw/noc/ids.h"
#include "hw/util/bits.h"

namespace nocvp {

inline constexpr unsigned kMaxPorts = 256;

// Any set of a router's ports. A loop over it gives them lowest first, and sees the set as it was
// when the loop came to that word of 64 ports.
class PortSet {
 public:
  class Iterator {
   public:
    Iterator(const PortSet& set, unsigned word)
        : set_(&set), word_(word), left_(word < kWords ? set.words_[word] : 0) {
      skip_empty_words();
    }
    PortId operator*() const { return static_cast<PortId>(64 * word_ + lowest_bit(left_)); }
    void operator++() {
      left_ &= left_ - 1;
      skip_empty_words();
    }
    // It is only ever compared with the end.
    bool operator!=(const Iterator& /*end*/) const { return left_ != 0; }

   private:
    void skip_empty_words() {
      while (left_ == 0 && ++word_ < kWords) {
        left_ = set_->words_[word_];
      }
    }

    const PortSet* set_;
    unsigned word_;
    std::uint64_t left_;
  };

  [[nodiscard]] Iterator begin() const { return {*this, 0}; }
  [[nodiscard]] Iterator end() const { return {*this, kWords}; }

  void add(PortId port) { words_[raw(port) / 64] |= bit(raw(port) % 64); }
  void remove(PortId port) { words_[raw(port) / 64] &= ~bit(raw(port) % 64); }
  [[nodiscard]] bool has(PortId port) const {
    return raw(port) < kMaxPorts && (words_[raw(port) / 64] & bit(raw(port) % 64)) != 0;
  }
  [[nodiscard]] bool empty() const { return (words_[0] | words_[1] | words_[2] | words_[3]) == 0; }
  // Returns a bit for each of the first 16 ports.
  [[nodiscard]] std::uint16_t low_mask() const { return static_cast<std::uint16_t>(words_[0]); }

  friend PortSet operator|(PortSet left, const PortSet& right) {
    for (unsigned word = 0; word < kWords; ++word) {
      left.words_[word] |= right.words_[word];
    }
    return left;
  }

 private:
  static constexpr unsigned kWords = kMaxPorts / 64;

  std::array<std::uint64_t, kWords> words_{};
};

}  // namespace nocvp
