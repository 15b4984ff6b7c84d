#include <stdio.h>

#include "noc.h"

int main(void) {
  unsigned value = noc_node();
  noc_send((noc_node() + 1) % noc_node_count(), 0, &value, sizeof value);
  noc_envelope from = noc_receive(NOC_ANY, NOC_ANY, &value, sizeof value);
  printf("got %u from node %u\n", value, from.node);
  return 0;
}
