#pragma once

#include <cstdint>

// IEEE 754 binary32 and binary64 arithmetic on bit patterns, with the choices that RISC-V's F and D
// extensions make. Each NaN result is the canonical NaN, and tininess is detected after rounding.
namespace nocvp::ieee754 {

// The numbers are those of RISC-V's rm field.
enum class Rounding : std::uint8_t { kNearestEven, kTowardZero, kDown, kUp, kNearestAway };

// The exceptions, as the bits of RISC-V's fflags.
constexpr std::uint8_t kInexact = 1;
constexpr std::uint8_t kUnderflow = 2;
constexpr std::uint8_t kOverflow = 4;
constexpr std::uint8_t kDivideByZero = 8;
constexpr std::uint8_t kInvalid = 16;

// An operation sets flags and never clears one. Pass in those that have accrued so far, because
// arithmetic is several times faster once kInexact is set.
struct Status {
  Rounding rounding = Rounding::kNearestEven;
  std::uint8_t flags = 0;
};

// Bits is std::uint32_t for binary32, and std::uint64_t for binary64.
template <class Bits>
struct Format {
  static constexpr Bits kSign = Bits{1} << (8 * sizeof(Bits) - 1);
  static constexpr Bits kCanonicalNan =
      static_cast<Bits>(sizeof(Bits) == 4 ? 0x7fc0'0000 : 0x7ff8'0000'0000'0000);

  static Bits add(Bits a, Bits b, Status& status);
  static Bits multiply(Bits a, Bits b, Status& status);
  static Bits divide(Bits a, Bits b, Status& status);
  static Bits square_root(Bits a, Status& status);
  // Returns a * b + c, rounded once. Zero times infinity is invalid even if c is a quiet NaN.
  static Bits multiply_add(Bits a, Bits b, Bits c, Status& status);

  // These are minimumNumber and maximumNumber: a number wins over a NaN, and -0 is below +0.
  static Bits minimum(Bits a, Bits b, Status& status);
  static Bits maximum(Bits a, Bits b, Status& status);

  // Equality is invalid only for a signalling NaN. The other two are invalid for any NaN.
  static bool equal(Bits a, Bits b, Status& status);
  static bool less(Bits a, Bits b, Status& status);
  static bool less_or_equal(Bits a, Bits b, Status& status);

  // Returns the mask of RISC-V's fclass.
  static unsigned classify(Bits a);

  // The width is 32 or 64, and only that many low bits of the result count. A value out of range
  // gives the nearest integer in range, and a NaN gives the largest.
  static std::uint64_t to_integer(Bits a, bool is_signed, unsigned width, Status& status);
  // The value is already extended to 64 bits.
  static Bits from_integer(std::uint64_t value, bool is_signed, Status& status);
};

std::uint64_t widen(std::uint32_t a, Status& status);
std::uint32_t narrow(std::uint64_t a, Status& status);

}  // namespace nocvp::ieee754
