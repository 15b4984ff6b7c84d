#include "../machine.h"
#include "noc.h"

/* The compiler saves the float registers in a trap handler, but not fcsr. Handlers round to
 * nearest, and their flags do not reach the code that they interrupt. */
__attribute__((always_inline)) static inline void serve_external_interrupt(void) {
#ifdef __riscv_flen
  uintptr_t control;
  __asm__ volatile("csrrw %0, fcsr, zero" : "=r"(control) : : "memory");
  machine_on_external_interrupt();
  __asm__ volatile("csrw fcsr, %0" : : "r"(control) : "memory");
#else
  machine_on_external_interrupt();
#endif
}

/* Serves the external interrupt. Any other trap removes the handler and happens again, so that the
 * simulator reports it. */
__attribute__((interrupt("machine"), aligned(4))) static void on_trap(void) {
  uintptr_t cause;
  __asm__ volatile("csrr %0, mcause" : "=r"(cause));
  if (cause == CAUSE_EXTERNAL) {
    serve_external_interrupt();
  } else {
    __asm__ volatile("csrw mtvec, zero");
  }
}

void machine_take_ni_interrupts(void) {
  uintptr_t vector;
  __asm__ volatile("csrr %0, mtvec" : "=r"(vector));
  if (vector == 0) {
    __asm__ volatile("csrw mtvec, %0" : : "r"(on_trap));
  }
  __asm__ volatile("csrs mie, %0" : : "r"(INTERRUPT_EXTERNAL));
}
