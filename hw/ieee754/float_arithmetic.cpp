#include "hw/ieee754/float_arithmetic.h"

#include "hw/ieee754/encoding.h"
#include "hw/ieee754/host_fpu.h"
#include "hw/ieee754/number_arithmetic.h"

namespace nocvp::ieee754 {
namespace {

// These functions are kept out of line, so that the way through the host's FPU stays short.
template <class Bits>
[[gnu::noinline]] Bits add_in_integers(Bits a, Bits b, Status& status) {
  using Code = Encoding<Bits>;
  if (Code::meets_nan(status, a, b)) {
    return Format<Bits>::kCanonicalNan;
  }
  if (Code::is_infinite(a)) {
    return b == (a ^ Code::kSign) ? Code::invalid(status) : a;
  }
  if (Code::is_infinite(b)) {
    return b;
  }
  return Code::pack(sum(Code::unpack(a), Code::unpack(b), status.rounding), status);
}

template <class Bits>
bool is_zero_times_infinity(Bits a, Bits b) {
  using Code = Encoding<Bits>;
  return (Code::is_zero(a) && Code::is_infinite(b)) || (Code::is_infinite(a) && Code::is_zero(b));
}

template <class Bits>
[[gnu::noinline]] Bits multiply_in_integers(Bits a, Bits b, Status& status) {
  using Code = Encoding<Bits>;
  if (Code::meets_nan(status, a, b)) {
    return Format<Bits>::kCanonicalNan;
  }
  if (is_zero_times_infinity(a, b)) {
    return Code::invalid(status);
  }
  if (Code::is_infinite(a) || Code::is_infinite(b)) {
    return ((a ^ b) & Code::kSign) | Code::kInfinity;
  }
  return Code::pack(product(Code::unpack(a), Code::unpack(b)), status);
}

template <class Bits>
[[gnu::noinline]] Bits divide_in_integers(Bits a, Bits b, Status& status) {
  using Code = Encoding<Bits>;
  if (Code::meets_nan(status, a, b)) {
    return Format<Bits>::kCanonicalNan;
  }
  const Bits sign = (a ^ b) & Code::kSign;
  if (Code::is_infinite(a)) {
    return Code::is_infinite(b) ? Code::invalid(status) : sign | Code::kInfinity;
  }
  if (Code::is_zero(a)) {
    return Code::is_zero(b) ? Code::invalid(status) : sign;
  }
  if (Code::is_infinite(b)) {
    return sign;
  }
  if (Code::is_zero(b)) {
    status.flags |= kDivideByZero;
    return sign | Code::kInfinity;
  }
  return Code::pack(quotient(Code::unpack(a), Code::unpack(b)), status);
}

template <class Bits>
[[gnu::noinline]] Bits square_root_in_integers(Bits a, Status& status) {
  using Code = Encoding<Bits>;
  if (Code::meets_nan(status, a)) {
    return Format<Bits>::kCanonicalNan;
  }
  if (Code::is_zero(a) || a == Code::kInfinity) {
    return a;
  }
  return Code::is_negative(a) ? Code::invalid(status) : Code::pack(root(Code::unpack(a)), status);
}

template <class Bits>
[[gnu::noinline]] Bits multiply_add_in_integers(Bits a, Bits b, Bits c, Status& status) {
  using Code = Encoding<Bits>;
  if (is_zero_times_infinity(a, b)) {
    return Code::invalid(status);
  }
  if (Code::meets_nan(status, a, b, c)) {
    return Format<Bits>::kCanonicalNan;
  }
  if (Code::is_infinite(a) || Code::is_infinite(b)) {
    return add_in_integers(multiply_in_integers(a, b, status), c, status);
  }
  if (Code::is_infinite(c)) {
    return c;
  }
  const Number exact = product(Code::unpack(a), Code::unpack(b));
  return Code::pack(sum(exact, Code::unpack(c), status.rounding), status);
}

// Maps all that is not a NaN to integers of the same order, with -0 below +0.
template <class Bits>
Bits rank_of(Bits a) {
  return Encoding<Bits>::is_negative(a) ? ~a : a | Encoding<Bits>::kSign;
}

template <class Bits>
Bits choose_number(Bits a, Bits b, bool larger, Status& status) {
  using Code = Encoding<Bits>;
  if (!Code::meets_nan(status, a, b)) {
    return (rank_of(a) > rank_of(b)) == larger ? a : b;
  }
  const Bits other = Code::is_nan(a) ? b : a;
  return Code::is_nan(other) ? Format<Bits>::kCanonicalNan : other;
}

template <class Bits>
bool are_ordered(Bits a, Bits b, Status& status) {
  if (Encoding<Bits>::is_nan(a) || Encoding<Bits>::is_nan(b)) {
    status.flags |= kInvalid;
    return false;
  }
  return true;
}

template <class To, class From>
To change_format(From a, Status& status) {
  using Code = Encoding<From>;
  if (Code::meets_nan(status, a)) {
    return Format<To>::kCanonicalNan;
  }
  if (Code::is_infinite(a)) {
    return Encoding<To>::sign(Code::is_negative(a)) | Encoding<To>::kInfinity;
  }
  return Encoding<To>::pack(Code::unpack(a), status);
}

}  // namespace

template <class Bits>
Bits Format<Bits>::add(Bits a, Bits b, Status& status) {
  if (HostFpu<Bits>::takes(status, a, b)) {
    if (const Bits result = HostFpu<Bits>::add(a, b); HostFpu<Bits>::is_sure(result)) {
      return result;
    }
  }
  return add_in_integers(a, b, status);
}

template <class Bits>
Bits Format<Bits>::multiply(Bits a, Bits b, Status& status) {
  if (HostFpu<Bits>::takes(status, a, b)) {
    if (const Bits result = HostFpu<Bits>::multiply(a, b); HostFpu<Bits>::is_sure(result)) {
      return result;
    }
  }
  return multiply_in_integers(a, b, status);
}

template <class Bits>
Bits Format<Bits>::divide(Bits a, Bits b, Status& status) {
  if (HostFpu<Bits>::takes(status, a, b)) {
    if (const Bits result = HostFpu<Bits>::divide(a, b); HostFpu<Bits>::is_sure(result)) {
      return result;
    }
  }
  return divide_in_integers(a, b, status);
}

template <class Bits>
Bits Format<Bits>::square_root(Bits a, Status& status) {
  if (HostFpu<Bits>::takes(status, a) && !Encoding<Bits>::is_negative(a)) {
    if (const Bits result = HostFpu<Bits>::square_root(a); HostFpu<Bits>::is_sure(result)) {
      return result;
    }
  }
  return square_root_in_integers(a, status);
}

template <class Bits>
Bits Format<Bits>::multiply_add(Bits a, Bits b, Bits c, Status& status) {
  if (HostFpu<Bits>::takes(status, a, b, c) && host_has_fma()) {
    if (const Bits result = HostFpu<Bits>::multiply_add(a, b, c); HostFpu<Bits>::is_sure(result)) {
      return result;
    }
  }
  return multiply_add_in_integers(a, b, c, status);
}

template <class Bits>
Bits Format<Bits>::minimum(Bits a, Bits b, Status& status) {
  return choose_number(a, b, false, status);
}

template <class Bits>
Bits Format<Bits>::maximum(Bits a, Bits b, Status& status) {
  return choose_number(a, b, true, status);
}

template <class Bits>
bool Format<Bits>::equal(Bits a, Bits b, Status& status) {
  return !Encoding<Bits>::meets_nan(status, a, b) && (a == b || Encoding<Bits>::is_zero(a | b));
}

template <class Bits>
bool Format<Bits>::less(Bits a, Bits b, Status& status) {
  return are_ordered(a, b, status) && rank_of(a) < rank_of(b) && !Encoding<Bits>::is_zero(a | b);
}

template <class Bits>
bool Format<Bits>::less_or_equal(Bits a, Bits b, Status& status) {
  return are_ordered(a, b, status) && (rank_of(a) <= rank_of(b) || Encoding<Bits>::is_zero(a | b));
}

template <class Bits>
unsigned Format<Bits>::classify(Bits a) {
  using Code = Encoding<Bits>;
  if (Code::is_nan(a)) {
    return Code::is_signalling(a) ? 0x100 : 0x200;
  }
  // The bits run from negative infinity to positive infinity, with the zeros at 3 and 4.
  unsigned from_zero = 2;
  if (Code::is_zero(a)) {
    from_zero = 0;
  } else if (Code::is_subnormal(a)) {
    from_zero = 1;
  } else if (Code::is_infinite(a)) {
    from_zero = 3;
  }
  return Code::is_negative(a) ? 0x8U >> from_zero : 0x10U << from_zero;
}

template <class Bits>
std::uint64_t Format<Bits>::to_integer(Bits a, bool is_signed, unsigned width, Status& status) {
  using Code = Encoding<Bits>;
  const bool negative = Code::is_negative(a) && !Code::is_nan(a);
  std::uint64_t limit = ~std::uint64_t{0} >> (64 - width + (is_signed ? 1 : 0));
  if (negative) {
    limit = is_signed ? limit + 1 : 0;
  }
  const Number number = Code::unpack(a);
  if (number.exponent < 64) {
    const Rounded rounded = round_to_unit(number, 0, status.rounding);
    if (rounded.multiple <= limit) {
      status.flags |= rounded.inexact ? kInexact : 0;
      const auto magnitude = static_cast<std::uint64_t>(rounded.multiple);
      return negative ? -magnitude : magnitude;
    }
  }
  status.flags |= kInvalid;
  return negative ? -limit : limit;
}

template <class Bits>
Bits Format<Bits>::from_integer(std::uint64_t value, bool is_signed, Status& status) {
  const bool negative = is_signed && value >> 63 != 0;
  return Encoding<Bits>::pack({negative, 0, negative ? -value : value}, status);
}

std::uint64_t widen(std::uint32_t a, Status& status) {
  return change_format<std::uint64_t>(a, status);
}

std::uint32_t narrow(std::uint64_t a, Status& status) {
  return change_format<std::uint32_t>(a, status);
}

template struct Format<std::uint32_t>;
template struct Format<std::uint64_t>;

}  // namespace nocvp::ieee754
