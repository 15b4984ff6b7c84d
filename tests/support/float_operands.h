#pragma once

#include <algorithm>
#include <cstdint>
#include <random>

namespace nocvp::test {

// Seeded bit patterns of binary32 or binary64 that favour what is hard: NaNs, subnormal numbers,
// the edges of the ranges of both formats and of the integers, ties and cancellation.
template <class Bits>
class FloatOperands {
 public:
  explicit FloatOperands(unsigned seed) : random_(seed) {}

  Bits next() {
    const Bits sign = static_cast<Bits>(below(2)) << (8 * sizeof(Bits) - 1);
    const auto field = static_cast<Bits>(std::clamp(exponent() + kBias, 0, 2 * kBias + 1));
    return sign | field << kFractionBits | (pattern() & ((Bits{1} << kFractionBits) - 1));
  }

  // Returns an operand that cancels the other one, or that meets its last bits.
  Bits near(Bits other) {
    const Bits sign = static_cast<Bits>(below(2)) << (8 * sizeof(Bits) - 1);
    const Bits places = below(2) == 0 ? 0 : below(kFractionBits + 4);
    return ((other ^ sign) - (places << kFractionBits)) + below(3) - 1;
  }

  std::uint64_t integer() {
    const std::uint64_t value = pattern() >> below(64);
    return below(2) == 0 ? value : -value;
  }

  int below(int limit) { return static_cast<int>(random_() % limit); }

 private:
  static constexpr int kFractionBits = sizeof(Bits) == 4 ? 23 : 52;
  static constexpr int kBias = sizeof(Bits) == 4 ? 127 : 1023;

  int exponent() {
    const int sign = below(2) == 0 ? 1 : -1;
    switch (below(10)) {
      case 0: return sign * (kBias + 1);
      case 1: return sign * (kBias - below(3));
      case 2: return sign * (kBias / 2 + below(3) - 1);
      case 3: return 30 + 32 * below(2) + below(4);
      case 4: return sign * (125 + below(2) * below(27) + below(3));
      case 5: return sign * below(kBias);
      case 6: return sign * below(kFractionBits + 4);
      default: return sign * below(3);
    }
  }

  // Runs of ones and zeros make exact results, ties and long carries.
  std::uint64_t pattern() {
    const std::uint64_t run = ~std::uint64_t{0} << below(64);
    const std::uint64_t bit = std::uint64_t{1} << below(64);
    switch (below(8)) {
      case 0: return 0;
      case 1: return ~std::uint64_t{0} - below(2);
      case 2: return bit | below(2);
      case 3: return run ^ bit;
      case 4: return ~run;
      case 5: return random_() & run;
      default: return random_();
    }
  }

  std::mt19937_64 random_;
};

}  // namespace nocvp::test
