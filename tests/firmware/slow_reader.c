/* The second PE, with interrupts on, reads slowly what would not fit its RAM all at once. */

#include "check.h"
#include "noc.h"

enum { MESSAGES = 40 };

int main(void) {
  static unsigned block[1024];
  if (noc_rank() == 1) {
    noc_send_async(noc_node_of_rank(0), 0, NULL, 0, NULL, NULL);
  } else {
    noc_receive(NOC_ANY, NOC_ANY, NULL, 0);
  }
  for (unsigned number = 0; number < MESSAGES; ++number) {
    if (noc_rank() == 0) {
      block[0] = number;
      noc_send(noc_node_of_rank(1), 0, block, sizeof block);
    } else {
      noc_sleep(50000);
      noc_receive(NOC_ANY, NOC_ANY, block, sizeof block);
      CHECK(block[0] == number);
    }
  }
  return 0;
}
