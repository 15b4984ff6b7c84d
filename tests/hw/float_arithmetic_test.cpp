#include "hw/ieee754/float_arithmetic.h"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <functional>

#include "tests/hw/mpfr_reference.h"
#include "tests/support/dice.h"
#include "tests/support/float_operands.h"

namespace nocvp::test {
namespace {

using ieee754::kInvalid;
using FloatStatus = ieee754::Status;

template <class Bits>
class FloatArithmetic : public testing::Test {
 public:
  using Ours = ieee754::Format<Bits>;
  using Mpfr = MpfrReference<Bits>;

  struct Operands {
    Bits a, b, c;
    std::uint64_t integer;
  };
  using Operation = std::function<std::uint64_t(const Operands&, FloatStatus&)>;

  // Each case also runs with the inexact flag set before, which opens the way to the host's FPU.
  static void compare(const Operation& ours, const Operation& reference) {
    FloatOperands<Bits> draw(1);
    for (unsigned i = 0; i < 60 * random_case_count(); ++i) {
      const Operands x = draw_operands(draw);
      for (unsigned mode = 0; mode < 5; ++mode) {
        FloatStatus expected{static_cast<ieee754::Rounding>(mode)};
        const std::uint64_t value = reference(x, expected);
        for (const std::uint8_t before : {std::uint8_t{0}, ieee754::kInexact}) {
          FloatStatus status{expected.rounding, before};
          const std::uint64_t result = ours(x, status);
          ASSERT_TRUE(result == value && status.flags == (expected.flags | before)) << fmt::format(
              "{:x} {:x} {:x} {:x} in mode {} give {:x}, flags {}, not {:x}, {}", x.a, x.b, x.c,
              x.integer, mode, result, status.flags, value, expected.flags | before);
        }
      }
    }
  }

  // MPFR has one kind of NaN. An operation is invalid if it makes a NaN, or if it meets one that
  // signals.
  template <class Result = Bits, class Function, class... Arguments>
  static Result by_mpfr(FloatStatus& status, Function function, Arguments... arguments) {
    LongReal exact;
    mpfr_clear_flags();
    function(exact, LongReal(Mpfr::real(arguments))..., mpfr_mode(status.rounding));
    const bool makes_nan = mpfr_nan_p(exact) != 0 && !(std::isnan(Mpfr::real(arguments)) || ...);
    status.flags |= makes_nan || (Mpfr::signals(arguments) || ...) ? kInvalid : 0;
    status.flags |= mpfr_divby0_p() != 0 ? ieee754::kDivideByZero : 0;
    return MpfrReference<Result>::deliver(exact, status);
  }

  template <class Function>
  static void compare_pairs(Bits (*ours)(Bits, Bits, FloatStatus&), Function theirs) {
    compare(
        [&](const Operands& x, FloatStatus& status) { return ours(x.a, x.b, status); },
        [&](const Operands& x, FloatStatus& status) { return by_mpfr(status, theirs, x.a, x.b); });
  }

  template <class Relation>
  static void compare_relation(bool (*ours)(Bits, Bits, FloatStatus&), Relation holds, bool quiet) {
    compare([&](const Operands& x, FloatStatus& status) { return ours(x.a, x.b, status); },
            [&](const Operands& x, FloatStatus& status) {
              const bool invalid = quiet ? Mpfr::signals(x.a) || Mpfr::signals(x.b)
                                         : std::isunordered(Mpfr::real(x.a), Mpfr::real(x.b));
              status.flags |= invalid ? kInvalid : 0;
              return holds(Mpfr::real(x.a), Mpfr::real(x.b));
            });
  }

  static std::uint64_t integer_by_mpfr(Bits a, bool is_signed, int width, FloatStatus& status) {
    LongReal whole(Mpfr::real(a));
    const bool inexact = (status.rounding == ieee754::Rounding::kNearestAway
                              ? mpfr_round(whole, whole)
                              : mpfr_rint(whole, whole, mpfr_mode(status.rounding))) != 0;
    const int bits = is_signed ? width - 1 : width;
    const std::uint64_t largest = ~std::uint64_t{0} >> (64 - bits);
    if (mpfr_nan_p(whole) != 0 || mpfr_cmp_d(whole, std::ldexp(1.0, bits)) >= 0) {
      status.flags |= kInvalid;
      return largest;
    }
    if (mpfr_cmp_d(whole, is_signed ? -std::ldexp(1.0, bits) : 0) < 0) {
      status.flags |= kInvalid;
      return is_signed ? ~largest : 0;
    }
    status.flags |= inexact ? ieee754::kInexact : 0;
    return is_signed ? mpfr_get_sj(whole, MPFR_RNDN) : mpfr_get_uj(whole, MPFR_RNDN);
  }

 private:
  static Operands draw_operands(FloatOperands<Bits>& draw) {
    Operands x{draw.next(), draw.next(), draw.next(), draw.integer()};
    // The smallest normal number tests tininess, and a product's neighbour tests cancellation.
    const auto smallest = Mpfr::Limits::min();
    switch (draw.below(8)) {
      case 0: x.b = draw.near(x.a); break;
      case 1: x.b = draw.near(Mpfr::bits(smallest / Mpfr::real(x.a))); break;
      case 2: x.b = draw.near(Mpfr::bits(Mpfr::real(x.a) / smallest)); break;
      default: break;
    }
    if (draw.below(2) == 0) {
      x.c = draw.near(Mpfr::bits(Mpfr::real(x.a) * Mpfr::real(x.b)));
    }
    return x;
  }
};

using FloatWidths = testing::Types<std::uint32_t, std::uint64_t>;
TYPED_TEST_SUITE(FloatArithmetic, FloatWidths, );

TYPED_TEST(FloatArithmetic, SumsProductsAndQuotientsAgreeWithMpfr) {
  this->compare_pairs(TestFixture::Ours::add, mpfr_add);
  this->compare_pairs(TestFixture::Ours::multiply, mpfr_mul);
  this->compare_pairs(TestFixture::Ours::divide, mpfr_div);
}

TYPED_TEST(FloatArithmetic, RootsAgreeWithMpfr) {
  this->compare([](auto& x, auto& status) { return TestFixture::Ours::square_root(x.a, status); },
                [](auto& x, auto& status) { return TestFixture::by_mpfr(status, mpfr_sqrt, x.a); });
}

TYPED_TEST(FloatArithmetic, FusedProductsAgreeWithMpfr) {
  this->compare(
      [](auto& x, auto& status) { return TestFixture::Ours::multiply_add(x.a, x.b, x.c, status); },
      [](auto& x, auto& status) {
        // An invalid product counts whatever is added to it.
        FloatStatus product;
        TestFixture::by_mpfr(product, mpfr_mul, x.a, x.b);
        status.flags |= product.flags & kInvalid;
        return TestFixture::by_mpfr(status, mpfr_fma, x.a, x.b, x.c);
      });
}

TYPED_TEST(FloatArithmetic, MinimaAndMaximaAgreeWithMpfr) {
  this->compare_pairs(TestFixture::Ours::minimum, mpfr_min);
  this->compare_pairs(TestFixture::Ours::maximum, mpfr_max);
}

TYPED_TEST(FloatArithmetic, RelationsAgreeWithTheHost) {
  this->compare_relation(TestFixture::Ours::equal, std::equal_to(), true);
  this->compare_relation(TestFixture::Ours::less, std::less(), false);
  this->compare_relation(TestFixture::Ours::less_or_equal, std::less_equal(), false);
}

TYPED_TEST(FloatArithmetic, ClassesAgreeWithTheHost) {
  this->compare([](auto& x, auto&) { return TestFixture::Ours::classify(x.a); },
                [](auto& x, auto&) {
                  const auto value = TestFixture::Mpfr::real(x.a);
                  const bool negative = std::signbit(value);
                  switch (std::fpclassify(value)) {
                    case FP_INFINITE: return 1U << (negative ? 0 : 7);
                    case FP_NORMAL: return 1U << (negative ? 1 : 6);
                    case FP_SUBNORMAL: return 1U << (negative ? 2 : 5);
                    case FP_ZERO: return 1U << (negative ? 3 : 4);
                    default: return 1U << (TestFixture::Mpfr::signals(x.a) ? 8 : 9);
                  }
                });
}

TYPED_TEST(FloatArithmetic, ConversionsToIntegersAgreeWithMpfr) {
  for (const bool is_signed : {false, true}) {
    for (const int width : {32, 64}) {
      this->compare(
          [&](auto& x, auto& status) {
            return TestFixture::Ours::to_integer(x.a, is_signed, width, status) << (64 - width);
          },
          [&](auto& x, auto& status) {
            return TestFixture::integer_by_mpfr(x.a, is_signed, width, status) << (64 - width);
          });
    }
  }
}

TYPED_TEST(FloatArithmetic, ConversionsFromIntegersAgreeWithMpfr) {
  for (const bool is_signed : {false, true}) {
    this->compare(
        [&](auto& x, auto& status) {
          return TestFixture::Ours::from_integer(x.integer, is_signed, status);
        },
        [&](auto& x, auto& status) {
          LongReal exact;
          is_signed ? mpfr_set_sj(exact, static_cast<std::int64_t>(x.integer), MPFR_RNDN)
                    : mpfr_set_uj(exact, x.integer, MPFR_RNDN);
          return TestFixture::Mpfr::deliver(exact, status);
        });
  }
}

TEST(FloatFormats, ConversionsAgreeWithMpfr) {
  using Single = FloatArithmetic<std::uint32_t>;
  using Double = FloatArithmetic<std::uint64_t>;
  Single::compare(
      [](auto& x, auto& status) { return ieee754::widen(x.a, status); },
      [](auto& x, auto& status) { return Single::by_mpfr<std::uint64_t>(status, mpfr_set, x.a); });
  Double::compare(
      [](auto& x, auto& status) { return ieee754::narrow(x.a, status); },
      [](auto& x, auto& status) { return Double::by_mpfr<std::uint32_t>(status, mpfr_set, x.a); });
}

}  // namespace
}  // namespace nocvp::test
