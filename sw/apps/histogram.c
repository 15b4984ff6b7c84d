/* Rank 0 deals out samples. All PEs agree on their range, and count them into bins, which rank 0
 * adds up. */

#include <stdio.h>
#include <stdlib.h>

#include "noc.h"

enum { SHARE = 64, BINS = 8, ROOT = 0 };

static void require(noc_result result) {
  if (result != NOC_OK) {
    printf("a collective failed with %d\n", result);
    exit(EXIT_FAILURE);
  }
}

/* Each sample is the sum of two random bytes. */
static uint32_t* draw_samples(unsigned count) {
  uint32_t* const samples = malloc(count * sizeof *samples);
  require(samples == NULL ? NOC_TOO_LONG : NOC_OK);
  uint32_t state = 1;
  for (unsigned index = 0; index < count; ++index) {
    state = state * 1664525 + 1013904223;
    samples[index] = noc_little32((state >> 24) + (state >> 16 & 0xff));
  }
  return samples;
}

int main(void) {
  const unsigned count = SHARE * noc_pe_count();
  uint32_t* const samples = noc_rank() == ROOT ? draw_samples(count) : NULL;
  uint32_t mine[SHARE];
  require(noc_scatter(samples, mine, sizeof mine, ROOT));
  free(samples);

  uint32_t largest = 0;
  for (unsigned index = 0; index < SHARE; ++index) {
    mine[index] = noc_little32(mine[index]);
    largest = mine[index] > largest ? mine[index] : largest;
  }
  require(noc_all_reduce(&largest, &largest, 1, NOC_UINT32, NOC_MAX));

  uint32_t bins[BINS] = {0};
  for (unsigned index = 0; index < SHARE; ++index) {
    ++bins[mine[index] * BINS / (largest + 1)];
  }
  require(noc_reduce(bins, bins, BINS, NOC_UINT32, NOC_SUM, ROOT));

  if (noc_rank() == ROOT) {
    printf("%u samples up to %u:", count, (unsigned)largest);
    for (unsigned bin = 0; bin < BINS; ++bin) {
      printf(" %u", (unsigned)bins[bin]);
    }
    printf("\n");
  }
  return 0;
}
