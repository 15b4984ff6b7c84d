/* All PEs enter a broadcast of one word in the same cycle. Each prints how long it had to wait. */

#include "check.h"
#include "noc.h"

enum { START = 20000 };

int main(void) {
  uint32_t value = noc_rank() + 7;
  noc_sleep(START - noc_cycles());
  const noc_result result = noc_broadcast(&value, sizeof value, 0);
  const unsigned cycles = noc_cycles() - START;
  CHECK(result == NOC_OK && value == 7);
  printf("%u\n", cycles);
  return 0;
}
