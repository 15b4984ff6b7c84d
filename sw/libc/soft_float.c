/* The routines that the compiler calls for float and double, since Plasma has no FPU. They follow
 * IEEE 754 with rounding to nearest, keep no flags, and give one NaN for all. */

#include <stdbool.h>
#include <stdint.h>

typedef struct {
  int fraction_bits;
  int exponent_bits;
} format;

static const format binary32 = {23, 8};
static const format binary64 = {52, 11};

/* A finite number is digits * 2^exponent. */
typedef struct {
  enum { FINITE, INFINITE, NOT_A_NUMBER } kind;
  bool is_negative;
  int exponent;
  uint64_t digits;
} number;

static const number no_number = {NOT_A_NUMBER, false, 0, 0};

static bool is_zero(number value) { return value.kind == FINITE && value.digits == 0; }

/* The lowest bit of the result is set if any bit was lost, which is all that rounding needs. */
static uint64_t shift_down(uint64_t digits, int places) {
  if (places >= 64) {
    return digits != 0;
  }
  return digits >> places | (digits >> places << places != digits);
}

/* Brings the leading one to bit 62. */
static number normalized(number value) {
  if (value.digits >> 63 != 0) {
    value.digits = shift_down(value.digits, 1);
    ++value.exponent;
  }
  for (int places = 32; places != 0 && value.digits != 0; places /= 2) {
    if (value.digits >> (63 - places) == 0) {
      value.digits <<= places;
      value.exponent -= places;
    }
  }
  return value;
}

static number unpack(format form, uint64_t bits) {
  const int top = (1 << form.exponent_bits) - 1;
  const int biased = (int)(bits >> form.fraction_bits) & top;
  const uint64_t one = 1ULL << form.fraction_bits;
  number value = {FINITE, bits >> (form.fraction_bits + form.exponent_bits) != 0,
                  (biased == 0 ? 1 : biased) - top / 2 - form.fraction_bits, bits & (one - 1)};
  if (biased == top) {
    value.kind = value.digits == 0 ? INFINITE : NOT_A_NUMBER;
  }
  value.digits |= biased == 0 ? 0 : one;
  return normalized(value);
}

static uint64_t pack(format form, number value) {
  const int top = (1 << form.exponent_bits) - 1;
  const uint64_t infinity = (uint64_t)top << form.fraction_bits;
  const uint64_t sign = (uint64_t)value.is_negative << (form.fraction_bits + form.exponent_bits);
  if (value.kind == NOT_A_NUMBER) {
    return infinity | 1ULL << (form.fraction_bits - 1);
  }
  if (is_zero(value)) {
    return sign;
  }
  value = normalized(value);
  const int biased = value.exponent + 62 + top / 2;
  if (value.kind == INFINITE || biased >= top) {
    return sign | infinity;
  }
  /* Two bits stay below the last place. The leading one, and any carry, add to the exponent. */
  const uint64_t kept =
      shift_down(value.digits, 60 - form.fraction_bits + (biased < 1 ? 1 - biased : 0));
  const uint64_t rounded = (kept + 1 + (kept >> 2 & 1)) >> 2;
  return sign | (((uint64_t)(biased < 1 ? 0 : biased - 1) << form.fraction_bits) + rounded);
}

static bool is_smaller(number one, number other) {
  if (one.digits == 0 || other.digits == 0 || one.exponent == other.exponent) {
    return one.digits < other.digits;
  }
  return one.exponent < other.exponent;
}

static number add(number left, number right) {
  if (left.kind == NOT_A_NUMBER || right.kind == NOT_A_NUMBER ||
      (left.kind == INFINITE && right.kind == INFINITE && left.is_negative != right.is_negative)) {
    return no_number;
  }
  const bool swaps = is_smaller(left, right);
  number sum = swaps ? right : left;
  const number other = swaps ? left : right;
  const uint64_t part =
      other.digits == 0 ? 0 : shift_down(other.digits, sum.exponent - other.exponent);
  sum.digits = sum.is_negative == other.is_negative ? sum.digits + part : sum.digits - part;
  sum.is_negative = sum.is_negative && (other.is_negative || sum.digits != 0);
  return sum;
}

static number subtract(number left, number right) {
  right.is_negative = !right.is_negative;
  return add(left, right);
}

static number multiply(number left, number right) {
  const bool is_infinite = left.kind == INFINITE || right.kind == INFINITE;
  if (left.kind == NOT_A_NUMBER || right.kind == NOT_A_NUMBER ||
      (is_infinite && (is_zero(left) || is_zero(right)))) {
    return no_number;
  }
  const uint32_t left_high = left.digits >> 32;
  const uint32_t right_high = right.digits >> 32;
  const uint64_t low = (uint64_t)(uint32_t)left.digits * (uint32_t)right.digits;
  const uint64_t middle = (uint64_t)left_high * (uint32_t)right.digits +
                          (uint64_t)right_high * (uint32_t)left.digits + (low >> 32);
  const uint64_t high = (uint64_t)left_high * right_high + (middle >> 32);
  return (number){is_infinite ? INFINITE : FINITE, left.is_negative != right.is_negative,
                  left.exponent + right.exponent + 64, high | ((uint32_t)(middle | low) != 0)};
}

static number divide(number left, number right) {
  if (left.kind == NOT_A_NUMBER || right.kind == NOT_A_NUMBER ||
      (left.kind == INFINITE && right.kind == INFINITE) || (is_zero(left) && is_zero(right))) {
    return no_number;
  }
  number quotient = {left.kind == INFINITE || is_zero(right) ? INFINITE : FINITE,
                     left.is_negative != right.is_negative, left.exponent - right.exponent - 57, 0};
  if (quotient.kind == FINITE && right.kind == FINITE) {
    uint64_t rest = left.digits;
    for (int step = 0; step < 58; ++step) {
      const bool fits = rest >= right.digits;
      quotient.digits = quotient.digits << 1 | fits;
      rest = (fits ? rest - right.digits : rest) << 1;
    }
    quotient.digits |= rest != 0;
  }
  return quotient;
}

/* Returns -1, 0 or 1, or `unordered` for a NaN. */
static int compare(number left, number right, int unordered) {
  if (left.kind == NOT_A_NUMBER || right.kind == NOT_A_NUMBER) {
    return unordered;
  }
  if (left.is_negative != right.is_negative && !(is_zero(left) && is_zero(right))) {
    return left.is_negative ? -1 : 1;
  }
  const int order = (int)is_smaller(right, left) - (int)is_smaller(left, right);
  return left.is_negative ? -order : order;
}

static number of_unsigned(uint64_t value) { return (number){FINITE, false, 0, value}; }

static number of_signed(int64_t value) {
  return (number){FINITE, value < 0, 0, value < 0 ? -(uint64_t)value : (uint64_t)value};
}

/* C leaves the result open for a number that does not fit. */
static uint64_t truncated(number value) {
  if (value.exponent <= -64 || value.exponent > 1) {
    return 0;
  }
  const uint64_t whole = value.exponent == 1 ? value.digits << 1 : value.digits >> -value.exponent;
  return value.is_negative ? -whole : whole;
}

/* Without an FPU, a float travels in the registers of an integer of its size. `x` is the compiler's
 * name for the type. */
#define ROUTINES(x, bits, form)                                                                  \
  bits __add##x##3(bits a, bits b) { return pack(form, add(unpack(form, a), unpack(form, b))); } \
  bits __sub##x##3(bits a, bits b) {                                                             \
    return pack(form, subtract(unpack(form, a), unpack(form, b)));                               \
  }                                                                                              \
  bits __mul##x##3(bits a, bits b) {                                                             \
    return pack(form, multiply(unpack(form, a), unpack(form, b)));                               \
  }                                                                                              \
  bits __div##x##3(bits a, bits b) {                                                             \
    return pack(form, divide(unpack(form, a), unpack(form, b)));                                 \
  }                                                                                              \
  int __le##x##2(bits a, bits b) { return compare(unpack(form, a), unpack(form, b), 2); }        \
  int __ge##x##2(bits a, bits b) { return compare(unpack(form, a), unpack(form, b), -2); }       \
  int __lt##x##2(bits a, bits b) { return __le##x##2(a, b); }                                    \
  int __eq##x##2(bits a, bits b) { return __le##x##2(a, b); }                                    \
  int __ne##x##2(bits a, bits b) { return __le##x##2(a, b); }                                    \
  int __gt##x##2(bits a, bits b) { return __ge##x##2(a, b); }                                    \
  int __unord##x##2(bits a, bits b) { return __le##x##2(a, b) == 2; }                            \
  bits __floatsi##x(int32_t a) { return pack(form, of_signed(a)); }                              \
  bits __floatdi##x(int64_t a) { return pack(form, of_signed(a)); }                              \
  bits __floatunsi##x(uint32_t a) { return pack(form, of_unsigned(a)); }                         \
  bits __floatundi##x(uint64_t a) { return pack(form, of_unsigned(a)); }                         \
  int32_t __fix##x##si(bits a) { return (int32_t)truncated(unpack(form, a)); }                   \
  int64_t __fix##x##di(bits a) { return (int64_t)truncated(unpack(form, a)); }                   \
  uint32_t __fixuns##x##si(bits a) { return (uint32_t)truncated(unpack(form, a)); }              \
  uint64_t __fixuns##x##di(bits a) { return truncated(unpack(form, a)); }

ROUTINES(sf, uint32_t, binary32)
ROUTINES(df, uint64_t, binary64)

uint64_t __extendsfdf2(uint32_t a) { return pack(binary64, unpack(binary32, a)); }
uint32_t __truncdfsf2(uint64_t a) { return pack(binary32, unpack(binary64, a)); }
