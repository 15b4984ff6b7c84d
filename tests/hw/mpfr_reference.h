#pragma once

// MPFR declares its functions for 64-bit integers only after <cstdint>, and when asked.
#include <cstdint>
#define MPFR_USE_INTMAX_T
#define MPFR_USE_NO_MACRO
#include <mpfr.h>

#include <array>
#include <cmath>
#include <cstring>
#include <limits>
#include <type_traits>

#include "hw/ieee754/float_arithmetic.h"

namespace nocvp::test {

// Holds any a * b + c of binary64 exactly. A quotient or root that it cannot hold is too far from
// each tie for that to matter.
class LongReal {
 public:
  LongReal() { mpfr_init2(&value_, 4400); }
  explicit LongReal(double value) : LongReal() { mpfr_set_d(&value_, value, MPFR_RNDN); }
  LongReal(const LongReal&) = delete;
  LongReal& operator=(const LongReal&) = delete;
  ~LongReal() { mpfr_clear(&value_); }

  operator mpfr_ptr() { return &value_; }

 private:
  std::remove_pointer_t<mpfr_ptr> value_{};
};

// Most functions of MPFR cannot round ties away, so that mode is rounding to nearest here.
inline mpfr_rnd_t mpfr_mode(ieee754::Rounding rounding) {
  constexpr std::array kModes{MPFR_RNDN, MPFR_RNDZ, MPFR_RNDD, MPFR_RNDU, MPFR_RNDN};
  return kModes.at(static_cast<unsigned>(rounding));
}

// What IEEE 754 makes of a true result, in terms of MPFR's own conversions.
template <class Bits>
class MpfrReference {
 public:
  using Real = std::conditional_t<sizeof(Bits) == 4, float, double>;
  using Limits = std::numeric_limits<Real>;

  static Real real(Bits bits) {
    Real value = 0;
    std::memcpy(&value, &bits, sizeof bits);
    return value;
  }

  static Bits bits(Real value) {
    Bits result = 0;
    std::memcpy(&result, &value, sizeof result);
    return std::isnan(value) ? ieee754::Format<Bits>::kCanonicalNan : result;
  }

  static bool signals(Bits a) {
    return std::isnan(real(a)) && (a >> (Limits::digits - 2) & 1) == 0;
  }

  static Bits deliver(mpfr_ptr exact, ieee754::Status& status) {
    const Real result = scaled(exact, 0, status.rounding);
    if (mpfr_number_p(exact) != 0 && mpfr_cmp_d(exact, result) != 0) {
      status.flags |= ieee754::kInexact;
      // Scaling shows what the result would be if the exponent had no bounds.
      if (std::abs(scaled(exact, 8, status.rounding)) < Limits::min() * 256) {
        status.flags |= ieee754::kUnderflow;
      }
      if (std::abs(scaled(exact, -8, status.rounding)) > Limits::max() / 256) {
        status.flags |= ieee754::kOverflow;
      }
    }
    return bits(result);
  }

 private:
  static Real rounded(mpfr_ptr value, mpfr_rnd_t mode) {
    return sizeof(Bits) == 4 ? mpfr_get_flt(value, mode) : mpfr_get_d(value, mode);
  }

  static Real scaled(mpfr_ptr exact, int power, ieee754::Rounding rounding) {
    LongReal value;
    mpfr_mul_2si(value, exact, power, MPFR_RNDN);
    if (rounding == ieee754::Rounding::kNearestAway) {
      LongReal middle(rounded(value, MPFR_RNDD));
      mpfr_add_d(middle, middle, rounded(value, MPFR_RNDU), MPFR_RNDN);
      mpfr_div_2si(middle, middle, 1, MPFR_RNDN);
      if (mpfr_equal_p(middle, value) != 0) {
        return rounded(value, MPFR_RNDA);
      }
    }
    return rounded(value, mpfr_mode(rounding));
  }
};

}  // namespace nocvp::test
