/* Every PE adds to three counters at 0xa0000000: with an AMO, with LR and SC, and under a spin
 * lock. The first PE prints them. */

#include <stdio.h>

#include "noc.h"

enum { ROUNDS = 3, BY_AMO = 0, BY_RESERVATION = 16, UNDER_LOCK = 32, LOCK = 48 };

#define WORDS ((volatile uint32_t*)0xa0000000)

static void add_with_reservation(uint32_t addend) {
  uint32_t scratch;
  __asm__ volatile("1: lr.w %0, (%1)\n add %0, %0, %2\n sc.w %0, %0, (%1)\n bnez %0, 1b"
                   : "=&r"(scratch)
                   : "r"(&WORDS[BY_RESERVATION]), "r"(addend)
                   : "memory");
}

int main(void) {
  const uint32_t addend = noc_rank() + 1;
  for (unsigned round = 0; round < ROUNDS; ++round) {
    __atomic_fetch_add(&WORDS[BY_AMO], addend, __ATOMIC_RELAXED);
    add_with_reservation(addend);
    while (__atomic_exchange_n(&WORDS[LOCK], 1, __ATOMIC_ACQUIRE) != 0) {
      noc_sleep(400);
    }
    WORDS[UNDER_LOCK] += addend;
    noc_cache_flush(&WORDS[UNDER_LOCK], 4);
    __atomic_exchange_n(&WORDS[LOCK], 0, __ATOMIC_RELEASE);
  }
  noc_barrier();
  if (noc_rank() == 0) {
    printf("%lu %lu %lu\n", WORDS[BY_AMO], WORDS[BY_RESERVATION], WORDS[UNDER_LOCK]);
  }
  return 0;
}
