/* Takes the place of the IDCT task, and leaves the work to the accelerator. */

#include "idct_registers.h"
#include "sw/tasks/mpeg/pipeline.h"

#define IDCT ((volatile uint32_t*)IDCT_ADDRESS)

enum { HEADER_WORDS = (offsetof(block, values) - offsetof(block, width)) / 4 };

static size_t transform(const block* in, block* out) {
  for (unsigned word = 0; word < BLOCK_PIXELS / 2; ++word) {
    IDCT[IDCT_COEFFICIENTS + word] = in->message.words[HEADER_WORDS + word];
  }
  IDCT[IDCT_START] = 0;
  for (unsigned word = 0; word < BLOCK_PIXELS / 4; ++word) {
    out->message.words[HEADER_WORDS + word] = IDCT[IDCT_PIXELS + word];
  }
  return sizeof out->pixels;
}

int main(void) { return run_stage(transform); }
