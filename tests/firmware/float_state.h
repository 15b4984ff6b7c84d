/* Checks that nothing changes the float registers or fcsr behind a program's back. */
#ifndef NOCVP_TEST_FLOAT_STATE_H
#define NOCVP_TEST_FLOAT_STATE_H

#include <stdint.h>

#include "check.h"

#ifdef __riscv_flen
#if __riscv_flen == 64
typedef uint64_t float_bits;
#define FOR_FLOATS(single, twice) twice " f\\n, 8 * \\n"
#else
typedef uint32_t float_bits;
#define FOR_FLOATS(single, twice) single " f\\n, 4 * \\n"
#endif
#define EACH_REGISTER \
  ".irp n, "          \
  "0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31\n"

/* Fills them all from `seed`, spins for so many turns, and compares. */
static inline void check_floats_last(unsigned seed, unsigned turns) {
  float_bits before[32];
  float_bits after[32] = {0};
  for (unsigned index = 0; index < 32; ++index) {
    before[index] = (float_bits)((seed * 32 + index + 1) * 0x9e3779b97f4a7c15U);
  }
  const uintptr_t control = seed % 5 << 5 | seed % 32;
  uintptr_t control_after = control;
  __asm__ volatile(
      "csrrw t0, fcsr, %1\n" EACH_REGISTER FOR_FLOATS("flw", "fld") "(%2)\n.endr\n"
      "1: addi %0, %0, -1\n bnez %0, 1b\n" EACH_REGISTER FOR_FLOATS("fsw", "fsd") "(%3)\n.endr\n"
      "csrrw %1, fcsr, t0"
      : "+&r"(turns), "+&r"(control_after)
      : "r"(before), "r"(after)
      : "memory", "t0", "f0", "f1", "f2", "f3", "f4", "f5", "f6", "f7", "f8", "f9", "f10", "f11",
        "f12", "f13", "f14", "f15", "f16", "f17", "f18", "f19", "f20", "f21", "f22", "f23", "f24",
        "f25", "f26", "f27", "f28", "f29", "f30", "f31");
  CHECK(control_after == control);
  for (unsigned index = 0; index < 32; ++index) {
    CHECK(after[index] == before[index]);
  }
}
#else
static inline void check_floats_last(unsigned seed, unsigned turns) {
  (void)seed;
  (void)turns;
}
#endif

#endif
