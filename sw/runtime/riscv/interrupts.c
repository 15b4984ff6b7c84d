#include "../machine.h"
#include "noc.h"

/* Serves the external interrupt. Any other trap removes the handler and happens again, so that the
 * simulator reports it. */
__attribute__((interrupt("machine"), aligned(4))) static void on_trap(void) {
  uint32_t cause;
  __asm__ volatile("csrr %0, mcause" : "=r"(cause));
  if (cause == 0x8000000b) {
    machine_on_external_interrupt();
  } else {
    __asm__ volatile("csrw mtvec, zero");
  }
}

void machine_take_ni_interrupts(void) {
  uint32_t vector;
  __asm__ volatile("csrr %0, mtvec" : "=r"(vector));
  if (vector == 0) {
    __asm__ volatile("csrw mtvec, %0" : : "r"(on_trap));
  }
  __asm__ volatile("csrs mie, %0" : : "r"(INTERRUPT_EXTERNAL));
}
