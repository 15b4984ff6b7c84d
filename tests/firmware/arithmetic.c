/* Prints a checksum of each operation on float and double, over edge cases and random numbers. */

#include <stdint.h>
#include <string.h>

#include "check.h"

static uint64_t draw(void) {
  static uint64_t state = 1;
  state ^= state << 13;
  state ^= state >> 7;
  return state ^= state << 17;
}

/* Exponents lie near their ends or near that of 1, and fractions often have long runs of one bit.
 */
static uint64_t draw_bits(unsigned fraction_bits, unsigned exponent_bits) {
  const uint64_t choice = draw();
  const uint64_t top = (1U << exponent_bits) - 1;
  const uint64_t near[] = {0, top / 2 - 30, top / 2, top / 2 + 25, top, top / 2 - 1, 1, top / 4};
  const uint64_t exponent = (near[choice % 8] + (choice >> 3 & 1) * (choice >> 4 & 31)) & top;
  uint64_t fraction = (choice >> 10 & 1) != 0 ? draw() : 0;
  fraction =
      (choice >> 11 & 1) != 0 ? fraction >> (choice >> 12 & 63) : fraction << (choice >> 12 & 63);
  fraction = (choice >> 20 & 3) == 0 ? ~fraction : fraction;
  return ((choice >> 22 & 1) << exponent_bits | exponent) << fraction_bits |
         (fraction & ((1ULL << fraction_bits) - 1));
}

static uint32_t sums[8];

static void note(unsigned kind, uint64_t bits) {
  sums[kind] = (sums[kind] ^ (uint32_t)bits) * 16777619 + (uint32_t)(bits >> 32);
  sums[kind] ^= sums[kind] >> 15;
}

#define TRY(type, bits_type, other_type, fraction_bits, exponent_bits)               \
  {                                                                                  \
    const bits_type drawn[] = {draw_bits(fraction_bits, exponent_bits),              \
                               draw_bits(fraction_bits, exponent_bits)};             \
    type operands[2];                                                                \
    memcpy(operands, drawn, sizeof operands);                                        \
    const type a = operands[0];                                                      \
    const type b = operands[1];                                                      \
    const uint64_t random = draw();                                                  \
    const uint64_t whole = random >> (random % 64);                                  \
    const type results[] = {a + b,                                                   \
                            a - b,                                                   \
                            (a) * (b),                                               \
                            a / b,                                                   \
                            (type)(other_type)a,                                     \
                            (type)whole,                                             \
                            (type)(int64_t)-whole,                                   \
                            (type)(int32_t)whole,                                    \
                            (type)(uint32_t)whole};                                  \
    for (unsigned index = 0; index < 9; ++index) {                                   \
      bits_type bits = 1;                                                            \
      if (!__builtin_isnan(results[index])) {                                        \
        memcpy(&bits, &results[index], sizeof bits);                                 \
      }                                                                              \
      note(index < 5 ? index : 5, bits);                                             \
    }                                                                                \
    note(6, (a < b) | (a <= b) << 1 | (a == b) << 2 | (a > b) << 3 | (a >= b) << 4); \
    note(7, a > -2e9F && a < 2e9F ? (int32_t)a : 0);                                 \
    note(7, a >= 0 && a < 4e9F ? (uint32_t)a : 0);                                   \
    note(7, a > -9e18F && a < 9e18F ? (int64_t)a : 0);                               \
    note(7, a >= 0 && a < 1.8e19F ? (uint64_t)a : 0);                                \
  }

#ifndef ROUNDS
#define ROUNDS 1500
#endif

static void try_float(void) TRY(float, uint32_t, double, 23, 8) static void try_double(void)
    TRY(double, uint64_t, float, 52, 11)

        int main(void) {
  for (unsigned round = 0; round < ROUNDS; ++round) {
    try_float();
    try_double();
  }
  for (unsigned kind = 0; kind < 8; ++kind) {
    printf("%08x\n", (unsigned)sums[kind]);
  }
  return 0;
}
