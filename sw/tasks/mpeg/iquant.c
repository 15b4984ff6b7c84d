/* The IQUANT stage turns levels, in the order of the zigzag scan, into coefficients in rows. */

#include "pipeline.h"

/* The default intra matrix of ISO/IEC 11172-2. */
static const uint8_t weights[8][8] = {
    {8, 16, 19, 22, 26, 27, 29, 34},  {16, 16, 22, 24, 27, 29, 34, 37},
    {19, 22, 26, 27, 29, 34, 34, 38}, {22, 22, 26, 27, 29, 34, 37, 40},
    {22, 26, 27, 29, 32, 35, 40, 48}, {26, 27, 29, 32, 35, 40, 48, 58},
    {26, 27, 29, 34, 38, 46, 56, 69}, {27, 29, 35, 38, 46, 56, 69, 83}};

static uint8_t place_in_rows[BLOCK_PIXELS];

/* The scan goes along each diagonal in turn, down the odd ones and up the even ones. */
static void trace_zigzag(void) {
  unsigned index = 0;
  for (unsigned diagonal = 0; diagonal < 15; ++diagonal) {
    for (unsigned step = 0; step <= diagonal; ++step) {
      const unsigned row = diagonal % 2 == 1 ? step : diagonal - step;
      if (row < 8 && diagonal - row < 8) {
        place_in_rows[index++] = (uint8_t)(8 * row + diagonal - row);
      }
    }
  }
}

/* Scales a level. The result is made odd, towards zero, and kept within 12 bits. */
static int16_t coefficient(int level, unsigned step) {
  const int scaled = (int)((level < 0 ? -level : level) * step / 8);
  const int odd = scaled == 0 ? 0 : (scaled - 1) | 1;
  if (odd > 2047) {
    return level < 0 ? -2048 : 2047;
  }
  return (int16_t)(level < 0 ? -odd : odd);
}

static size_t dequantise(const block* in, block* out) {
  out->values[0] = (int16_t)(8 * in->values[0]);
  for (unsigned index = 1; index < BLOCK_PIXELS; ++index) {
    const unsigned place = place_in_rows[index];
    out->values[place] = coefficient(in->values[index], in->scale * weights[place / 8][place % 8]);
  }
  return sizeof out->values;
}

int main(void) {
  trace_zigzag();
  return run_stage(dequantise);
}
