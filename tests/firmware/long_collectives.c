/* Moves more than a message can hold, and runs many short collectives in a row, with next to no
 * heap. It needs three PEs with flits of 8 bits, and a memory at 0xa0000000. */

#include <unistd.h>

#include "check.h"
#include "noc.h"

enum { WORDS = 17000, MOST_PES = 3 };

static uint32_t mine[WORDS];
static uint32_t own_all[MOST_PES * WORDS];

static void check_long(uint32_t* all, size_t words) {
  const unsigned rank = noc_rank();
  const unsigned pes = noc_pe_count();
  const unsigned root = pes - 1;
  for (size_t index = 0; index < words; ++index) {
    mine[index] = index * 8 + rank;
  }
  CHECK(noc_gather(mine, all, 4 * words, root) == NOC_OK);
  for (size_t index = 0; rank == root && index < pes * words; ++index) {
    CHECK(all[index]++ == index % words * 8 + index / words);
  }
  CHECK(noc_scatter(all, mine, 4 * words, root) == NOC_OK);
  CHECK(noc_reduce(mine, all, words, NOC_UINT32, NOC_SUM, root) == NOC_OK);
  CHECK(noc_broadcast(rank == root ? all : mine, 4 * words, root) == NOC_OK);
  for (size_t index = 0; rank != root && index < words; ++index) {
    CHECK(mine[index] == index * 8 * pes + pes * (pes + 1) / 2);
  }
}

int main(void) {
  const char* const heap = sbrk(0);
  CHECK(noc_max_message_bytes() < sizeof mine && noc_pe_count() == MOST_PES);
  check_long(own_all, WORDS);
  check_long((uint32_t*)0xa0000000, 300);
  for (uint32_t round = 0; round < 300; ++round) {
    uint32_t sum = round;
    noc_sleep(noc_rank() == 1 ? 2000 : 0);
    CHECK(noc_reduce(&sum, &sum, 1, NOC_UINT32, NOC_SUM, 0) == NOC_OK);
    CHECK(noc_rank() != 0 || sum == MOST_PES * round);
  }
  CHECK((char*)sbrk(0) - heap < 1024);
  return 0;
}
