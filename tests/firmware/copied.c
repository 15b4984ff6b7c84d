/* PE 0 writes with its DMA engine to its RAM and to a shared memory, and with its core through the
 * window of PE 1. Each PE exits with ten times its node. */

#include <stdint.h>

#include "noc.h"

volatile unsigned landing;

int main(void) {
  static const unsigned value = 7;
  if (noc_node() == 0) {
    noc_dma((void*)&landing, &value, sizeof value);
    noc_dma((void*)0xa0000000, &value, sizeof value);
    *(volatile unsigned*)((uintptr_t)&landing + 0x30000000) = 9;
  }
  noc_barrier();
  for (volatile unsigned round = 0; round < 1000 * noc_node(); ++round) {
  }
  return 10 * (int)noc_node();
}
