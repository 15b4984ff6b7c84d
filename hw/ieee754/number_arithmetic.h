#pragma once

#include <utility>

#include "hw/ieee754/encoding.h"

// Arithmetic on finite numbers. Each result is exact, or rounded to odd with at least 62 bits.
namespace nocvp::ieee754 {

// Moves the highest set bit up to the given position. The number must not be zero.
inline Number with_top_bit(const Number& number, int position) {
  const int places = position - top_bit(number.significand);
  return {number.negative, number.exponent - places, number.significand << places};
}

// The operands may be exact products, of up to 106 bits.
inline Number sum(Number a, Number b, Rounding rounding) {
  if (a.significand != 0 && b.significand != 0) {
    // Bits are lost only in a shift of more than 20 places. Then at most one leading bit cancels.
    a = with_top_bit(a, 125);
    b = with_top_bit(b, 125);
    if (a.exponent < b.exponent) {
      std::swap(a, b);
    }
    b = {b.negative, a.exponent, shift_right_to_odd(b.significand, a.exponent - b.exponent)};
  }
  if (a.significand < b.significand) {
    std::swap(a, b);
  }
  if (a.negative == b.negative) {
    return {a.negative, a.exponent, a.significand + b.significand};
  }
  const Wide difference = a.significand - b.significand;
  return {difference == 0 ? rounding == Rounding::kDown : a.negative, a.exponent, difference};
}

inline Number product(const Number& a, const Number& b) {
  return {a.negative != b.negative, a.exponent + b.exponent, a.significand * b.significand};
}

// Neither operand may be zero.
inline Number quotient(Number a, Number b) {
  a = with_top_bit(a, 125);
  b = with_top_bit(b, 62);
  const Wide whole = a.significand / b.significand;
  return {a.negative != b.negative, a.exponent - b.exponent,
          whole | (whole * b.significand != a.significand ? 1 : 0)};
}

// The operand must be above zero.
inline Number root(Number a) {
  a = with_top_bit(a, 124);
  if (a.exponent % 2 != 0) {
    a = with_top_bit(a, 125);
  }
  // From above, Newton's iteration falls until it reaches the whole part of the root.
  Wide whole = Wide{1} << 63;
  for (Wide other = a.significand / whole; other < whole; other = a.significand / whole) {
    whole = (whole + other) / 2;
  }
  return {false, a.exponent / 2, whole | (whole * whole != a.significand ? 1 : 0)};
}

}  // namespace nocvp::ieee754
