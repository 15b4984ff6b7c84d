/* The VLC stage decodes a block's variable-length code into its levels. */

#include "block_code.h"
#include "pipeline.h"

static size_t decode(const block* in, block* out) {
  bit_reader reader = {&in->code[CODE_BITS_AT], in->code[CODE_LENGTH_AT], 0};
  const bool is_luminance = in->number % BLOCKS_IN_MACROBLOCK < LUMINANCE_BLOCKS;
  if (!take_block(&reader, is_luminance, in->code[CODE_PREDICTION_AT], out->values)) {
    task_log("a block is damaged, and is left out");
    return 0;
  }
  out->scale = in->code[CODE_SCALE_AT];
  return sizeof out->values;
}

int main(void) { return run_stage(decode); }
