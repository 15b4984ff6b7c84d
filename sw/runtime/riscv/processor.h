/* What the runtime needs of the instruction set. */
#ifndef NOCVP_PROCESSOR_H
#define NOCVP_PROCESSOR_H

#include <stdbool.h>
#include <stdint.h>

enum { INTERRUPT_TIMER = 1 << 7, INTERRUPT_EXTERNAL = 1 << 11 };

/* The top bit of mcause marks an interrupt. */
#define CAUSE_TIMER (~(UINTPTR_MAX >> 1) | 7)
#define CAUSE_EXTERNAL (~(UINTPTR_MAX >> 1) | 11)

/* Switches interrupts off, and returns whether they were on. */
static inline bool interrupts_off(void) {
  uintptr_t status;
  __asm__ volatile("csrrci %0, mstatus, 8" : "=r"(status) : : "memory");
  return (status & 8) != 0;
}

static inline void interrupts_restore(bool on) {
  if (on) {
    __asm__ volatile("csrsi mstatus, 8" : : : "memory");
  }
}

/* Sleeps until one of `sources`, or any enabled interrupt, is pending. Call it with interrupts
 * off. */
static inline void sleep_until_pending(uintptr_t sources) {
  uintptr_t enabled;
  __asm__ volatile("csrrs %0, mie, %1\n wfi\n csrw mie, %0"
                   : "=&r"(enabled)
                   : "r"(sources)
                   : "memory");
}

#endif
