/* One of two PEs enters a barrier, and the other a broadcast. Neither may return. The arguments are
 * the rank that enters the barrier, and the root. */

#include <stdio.h>

#include "noc.h"

int main(int count, char** arguments) {
  int value = count;
  if (noc_rank() == (unsigned)(arguments[1][0] - '0')) {
    noc_barrier();
  } else {
    noc_broadcast(&value, sizeof value, (unsigned)(arguments[2][0] - '0'));
  }
  puts("returned");
  return 0;
}
