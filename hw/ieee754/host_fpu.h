#pragma once

#include <cfloat>
#include <cmath>
#include <cstring>
#include <limits>
#include <type_traits>

#include "hw/ieee754/encoding.h"

namespace nocvp::ieee754 {

// The host must round each operation once, to the width of its type.
#if FLT_EVAL_METHOD == 0 && !defined(__FAST_MATH__)
constexpr bool kHostIsIeee = std::numeric_limits<double>::is_iec559;
#else
constexpr bool kHostIsIeee = false;
#endif

// Without an instruction for it, the C library's fma is slower than ours.
inline bool host_has_fma() {
#if defined(FP_FAST_FMA)
  return true;
#elif defined(__x86_64__)
  return __builtin_cpu_supports("fma");
#else
  return false;
#endif
}

// The short cut through the host's FPU, which rounds to nearest even as C++ requires by default.
// IEEE 754 fixes the value of each operation, so hosts differ only in NaNs, in tininess and in
// whether they flush subnormal numbers. A finite result well above the subnormal range raises no
// flag but inexact. If that one is set already, the host's flags need not be read.
template <class Bits>
class HostFpu {
 public:
  template <class... Operands>
  static bool takes(const Status& status, Operands... operands) {
    return kHostIsIeee && status.rounding == Rounding::kNearestEven &&
           (status.flags & kInexact) != 0 && !(Code::is_subnormal(operands) || ...);
  }

  // A NaN or an infinity among the operands gives a NaN, an infinity or zero, which all fail here.
  static bool is_sure(Bits result) {
    return Code::magnitude(result) >= 2 * Code::kSmallestNormal &&
           Code::magnitude(result) < Code::kInfinity;
  }

  static Bits add(Bits a, Bits b) { return bits(real(a) + real(b)); }
  static Bits multiply(Bits a, Bits b) { return bits(real(a) * real(b)); }
  static Bits divide(Bits a, Bits b) { return bits(real(a) / real(b)); }
  static Bits square_root(Bits a) { return bits(std::sqrt(real(a))); }
  static Bits multiply_add(Bits a, Bits b, Bits c) {
    return bits(std::fma(real(a), real(b), real(c)));
  }

 private:
  using Code = Encoding<Bits>;
  using Real = std::conditional_t<sizeof(Bits) == 4, float, double>;

  static Real real(Bits a) {
    Real value = 0;
    std::memcpy(&value, &a, sizeof a);
    return value;
  }

  static Bits bits(Real value) {
    Bits a = 0;
    std::memcpy(&a, &value, sizeof a);
    return a;
  }
};

}  // namespace nocvp::ieee754
