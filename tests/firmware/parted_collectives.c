/* Prints the result of each collective, for a chip on which some PEs cannot reach each other. */

#include "check.h"
#include "noc.h"

int main(void) {
  static uint32_t mine[100];
  static uint32_t all[4 * 100];
  mine[99] = noc_rank() + 1;
  const noc_result broadcast = noc_broadcast(mine, sizeof mine, 0);
  CHECK(mine[99] == 1 || broadcast != NOC_OK);
  const noc_result scatter = noc_scatter(all, mine, sizeof mine, 0);
  const noc_result gather = noc_gather(mine, all, sizeof mine, 0);
  const noc_result reduce = noc_reduce(mine, all, 100, NOC_UINT32, NOC_SUM, 0);
  const noc_result all_reduce = noc_all_reduce(mine, all, 100, NOC_UINT32, NOC_SUM);
  printf("%d %d %d %d %d\n", broadcast, scatter, gather, reduce, all_reduce);
  return 0;
}
