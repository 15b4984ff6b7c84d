/* PE 0 sends PE 1 a word more than its inbox holds. That word lands in a pointer, and PE 1 crashes
 * when it uses the pointer much later. */

#include <stdint.h>
#include <stdio.h>

#include "noc.h"

struct {
  unsigned inbox[4];
  volatile unsigned* counter;
} station;
volatile unsigned arrivals;
volatile unsigned delay = 20000;

__attribute__((noipa)) static void idle(void) {
  for (volatile unsigned round = 0; round < delay; ++round) {
  }
}

__attribute__((noipa)) static void count_arrival(void) { *station.counter = 1; }

/* These two are for GDB to call. */
__attribute__((noipa)) unsigned tell_node(void) {
  printf("this is %u\n", (unsigned)noc_node());
  return 100 + noc_node();
}

__attribute__((noipa)) void wait_for_ever(void) { noc_receive(NOC_ANY, 9, station.inbox, 4); }

volatile uintptr_t kept[2];

int main(void) {
  kept[0] = (uintptr_t)tell_node;
  kept[1] = (uintptr_t)wait_for_ever;
  station.counter = &arrivals;
  puts("ready");
  idle();
  if (noc_node() == 0) {
    const unsigned record[5] = {1, 2, 3, 4, 8};
    noc_send(1, 0, record, sizeof record);
  } else if (noc_node() == 1) {
    noc_receive(0, 0, station.inbox, sizeof station);
    /* This is more than a log keeps back, so a replay passes a write to its file. */
    for (unsigned line = 0; line < 150; ++line) {
      puts("a line of sixty-four bytes, which only makes the PE's log longer");
    }
    idle();
    count_arrival();
  }
  noc_barrier();
  return 0;
}
