/* The IDCT stage turns coefficients into pixels, by two products of matrices in fixed point. */

#include "pipeline.h"

enum { COSINE_BITS = 14, KEPT_BITS = 4 /* the bits of fraction kept between the passes */ };

/* basis[x][u] = c(u) / 2 * cos((2 x + 1) u pi / 16) */
static int16_t basis[8][8];

static void make_basis(void) {
  /* cosines[k] = 2^13 cos(k pi / 16) */
  static const int16_t cosines[9] = {8192, 8035, 7568, 6811, 5793, 4551, 3135, 1598, 0};
  for (unsigned x = 0; x < 8; ++x) {
    for (unsigned u = 0; u < 8; ++u) {
      const unsigned turned = u == 0 ? 4 : (2 * x + 1) * u % 32;
      const unsigned angle = turned > 16 ? 32 - turned : turned;
      basis[x][u] = (int16_t)(angle > 8 ? -cosines[16 - angle] : cosines[angle]);
    }
  }
}

/* Transforms each row, and stores it as a column. No real picture makes a sum overflow. */
static void transform_rows(const int32_t* in, int32_t* out, unsigned dropped_bits) {
  for (unsigned row = 0; row < 8; ++row) {
    for (unsigned x = 0; x < 8; ++x) {
      uint32_t sum = 1U << (dropped_bits - 1);
      for (unsigned u = 0; u < 8; ++u) {
        sum += (uint32_t)in[8 * row + u] * (uint32_t)basis[x][u];
      }
      out[8 * x + row] = (int32_t)sum >> dropped_bits;
    }
  }
}

static size_t transform(const block* in, block* out) {
  int32_t whole[BLOCK_PIXELS];
  int32_t half_done[BLOCK_PIXELS];
  for (unsigned index = 0; index < BLOCK_PIXELS; ++index) {
    whole[index] = in->values[index];
  }
  transform_rows(whole, half_done, COSINE_BITS - KEPT_BITS);
  transform_rows(half_done, whole, COSINE_BITS + KEPT_BITS);
  for (unsigned index = 0; index < BLOCK_PIXELS; ++index) {
    const int32_t pixel = whole[index] < 0 ? 0 : whole[index];
    out->pixels[index] = (uint8_t)(pixel > 255 ? 255 : pixel);
  }
  return sizeof out->pixels;
}

int main(void) {
  make_basis();
  return run_stage(transform);
}
