#pragma once

#include <boost/random/uniform_int_distribution.hpp>
#include <cmath>
#include <cstdint>
#include <limits>
#include <string_view>

#include "hw/util/bits.h"
#include "hw/util/choices.h"

namespace nocvp {

inline constexpr std::uint64_t kGoldenRatio = 0x9e3779b97f4a7c15;

// A one-to-one mix in which each input bit reaches all output bits (SplitMix64's constants).
constexpr std::uint64_t scramble(std::uint64_t value) {
  value = (value ^ (value >> 30)) * 0xbf58476d1ce4e5b9;
  value = (value ^ (value >> 27)) * 0x94d049bb133111eb;
  return value ^ (value >> 31);
}

// A random stream that depends only on the run's seed, a name and an index. Its state is one word,
// since a large network has several streams for each node.
class RandomStream {
 public:
  using result_type = std::uint64_t;

  RandomStream(std::uint64_t seed, std::string_view name, std::uint64_t index = 0)
      : state_(scramble(seed + kGoldenRatio)) {
    for (const char letter : name) {
      state_ = scramble(state_ + static_cast<unsigned char>(letter));
    }
    state_ = scramble(state_ + index);
  }

  static constexpr result_type min() { return 0; }
  static constexpr result_type max() { return std::numeric_limits<result_type>::max(); }
  result_type operator()() { return scramble(state_ += kGoldenRatio); }

  std::uint32_t below(std::uint32_t count) {
    return boost::random::uniform_int_distribution<std::uint32_t>(0, count - 1)(*this);
  }

  // Draws a number that is uniform over (0, 1].
  double fraction() { return static_cast<double>(((*this)() >> 11) + 1) * 0x1p-53; }
  bool chance(double probability) { return fraction() <= probability; }
  double exponential(double mean) { return -std::log(fraction()) * mean; }

 private:
  std::uint64_t state_;
};

// Draws one of the set bits of `mask`, as an id. If only one is set, no random number is used.
template <class Id>
Id draw_member(std::uint64_t mask, RandomStream& random) {
  unsigned passed = 0;
  if ((mask & (mask - 1)) != 0) {
    passed = chooser != nullptr ? choose(count_bits(mask)) : random.below(count_bits(mask));
  }
  for (; passed != 0; --passed) {
    mask &= mask - 1;
  }
  return static_cast<Id>(lowest_bit(mask));
}

// Rounds down; anything from 2^63 up, which no run reaches, becomes 2^63.
inline std::uint64_t whole_part(double value) {
  return static_cast<std::uint64_t>(value < 0x1p63 ? value : 0x1p63);
}

// Rounds up, but ignores the floating-point error that puts a value just above a whole number.
inline std::uint64_t rounded_up(double value) {
  return whole_part(std::ceil(value * (1 - 0x1p-50)));
}

// The geometric distribution: the number of failures before the next success, drawn in one go.
class Geometric {
 public:
  explicit Geometric(double probability)
      : scale_(probability >= 1 ? 0 : -1 / std::log1p(-probability)) {}

  std::uint64_t operator()(RandomStream& random) const {
    return whole_part(random.exponential(scale_));
  }

 private:
  double scale_;
};

}  // namespace nocvp
