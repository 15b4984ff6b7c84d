/* Takes the place of the IDCT task, and lets the accelerator fetch and store each block itself. */

#include "idct_registers.h"
#include "sw/tasks/mpeg/pipeline.h"

#define IDCT ((volatile uint32_t*)IDCT_ADDRESS)

static size_t transform(const block* in, block* out) {
  IDCT[IDCT_SOURCE] = (uintptr_t)in->values;
  __asm__ volatile("" : : : "memory");
  IDCT[IDCT_TARGET] = (uintptr_t)out->pixels;
  (void)IDCT[IDCT_PIXELS]; /* waits for the end */
  __asm__ volatile("" : : : "memory");
  return sizeof out->pixels;
}

int main(void) { return run_stage(transform); }
