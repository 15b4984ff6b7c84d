#pragma once

#include <algorithm>
#include <cstdint>

#include "hw/ieee754/float_arithmetic.h"

// The way from bit patterns to numbers of more precision, and back by rounding.
namespace nocvp::ieee754 {

__extension__ using Wide = unsigned __int128;

// The finite value significand * 2^exponent. A result that does not fit is rounded to odd: its
// lowest bit is set if any bit below it was. With two bits more than the format has, it then rounds
// as the true value does.
struct Number {
  bool negative = false;
  int exponent = 0;
  Wide significand = 0;
};

// Returns the position of the highest set bit. The value must not be zero.
inline int top_bit(Wide value) {
  const auto high = static_cast<std::uint64_t>(value >> 64);
  return high != 0 ? 127 - __builtin_clzll(high)
                   : 63 - __builtin_clzll(static_cast<std::uint64_t>(value));
}

inline Wide shift_right_to_odd(Wide value, int places) {
  if (places >= 128) {
    return value != 0 ? 1 : 0;
  }
  const Wide kept = value >> places;
  return kept | (kept << places != value ? 1 : 0);
}

struct Rounded {
  Wide multiple = 0;
  bool inexact = false;
};

// Rounds a number to a multiple of 2^unit. That multiple must be below 2^126.
inline Rounded round_to_unit(const Number& number, int unit, Rounding rounding) {
  const int places = unit - 2 - number.exponent;
  const Wide quarters =
      places > 0 ? shift_right_to_odd(number.significand, places) : number.significand << -places;
  const unsigned rest = static_cast<unsigned>(quarters) & 3;
  const bool odd = (quarters & 4) != 0;
  bool away = false;
  switch (rounding) {
    case Rounding::kNearestEven: away = rest > 2 || (rest == 2 && odd); break;
    case Rounding::kTowardZero: break;
    case Rounding::kDown: away = rest != 0 && number.negative; break;
    case Rounding::kUp: away = rest != 0 && !number.negative; break;
    case Rounding::kNearestAway: away = rest >= 2; break;
  }
  return {(quarters >> 2) + (away ? 1 : 0), rest != 0};
}

template <class Bits>
struct Encoding {
  static constexpr int kFractionBits = sizeof(Bits) == 4 ? 23 : 52;
  // These are the exponents of the smallest normal number and of the smallest subnormal one.
  static constexpr int kLeastNormal = sizeof(Bits) == 4 ? -126 : -1022;
  static constexpr int kLeastUnit = kLeastNormal - kFractionBits;

  static constexpr Bits kSign = Format<Bits>::kSign;
  static constexpr Bits kSmallestNormal = Bits{1} << kFractionBits;
  static constexpr Bits kInfinity = kSign - kSmallestNormal;

  static Bits sign(bool negative) { return negative ? kSign : 0; }
  static Bits magnitude(Bits a) { return a & ~kSign; }
  static bool is_negative(Bits a) { return (a & kSign) != 0; }
  static bool is_zero(Bits a) { return magnitude(a) == 0; }
  static bool is_subnormal(Bits a) { return magnitude(a) - 1 < kSmallestNormal - 1; }
  static bool is_infinite(Bits a) { return magnitude(a) == kInfinity; }
  static bool is_nan(Bits a) { return magnitude(a) > kInfinity; }
  static bool is_signalling(Bits a) {
    return is_nan(a) && magnitude(a) < Format<Bits>::kCanonicalNan;
  }

  // Tells whether any operand is a NaN, and raises the invalid flag if one of them signals.
  template <class... Operands>
  static bool meets_nan(Status& status, Operands... operands) {
    if (!(is_nan(operands) || ...)) {
      return false;
    }
    if ((is_signalling(operands) || ...)) {
      status.flags |= kInvalid;
    }
    return true;
  }

  static Bits invalid(Status& status) {
    status.flags |= kInvalid;
    return Format<Bits>::kCanonicalNan;
  }

  // A NaN or an infinity gives a number above all finite ones.
  static Number unpack(Bits a) {
    const int field = static_cast<int>(magnitude(a) >> kFractionBits);
    const Bits fraction = a & (kSmallestNormal - 1);
    if (field == 0) {
      return {is_negative(a), kLeastUnit, fraction};
    }
    return {is_negative(a), kLeastUnit + field - 1, fraction | kSmallestNormal};
  }

  static Bits pack(const Number& number, Status& status) {
    if (number.significand == 0) {
      return sign(number.negative);
    }
    const int full_unit = number.exponent + top_bit(number.significand) - kFractionBits;
    const int unit = std::max(full_unit, kLeastUnit);
    const Rounded rounded = round_to_unit(number, unit, status.rounding);
    // The leading bit adds one to the exponent field, and so does a carry out of the rounding.
    const Wide packed = (static_cast<Wide>(unit - kLeastUnit) << kFractionBits) + rounded.multiple;
    if (packed >= kInfinity) {
      return overflow(number.negative, status);
    }
    if (rounded.inexact) {
      status.flags |= kInexact;
      if (full_unit < kLeastUnit && stays_tiny(number, full_unit, status.rounding)) {
        status.flags |= kUnderflow;
      }
    }
    return sign(number.negative) | static_cast<Bits>(packed);
  }

 private:
  // Tells whether a number is still below the normal ones when it is rounded to full precision.
  static bool stays_tiny(const Number& number, int full_unit, Rounding rounding) {
    return full_unit + top_bit(round_to_unit(number, full_unit, rounding).multiple) < kLeastNormal;
  }

  static Bits overflow(bool negative, Status& status) {
    status.flags |= kOverflow | kInexact;
    const bool toward_zero = status.rounding == Rounding::kTowardZero ||
                             status.rounding == (negative ? Rounding::kUp : Rounding::kDown);
    return sign(negative) | (toward_zero ? kInfinity - 1 : kInfinity);
  }
};

}  // namespace nocvp::ieee754
