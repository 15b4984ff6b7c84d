#include <stdio.h>

#include "noc.h"

int main(void) {
  const unsigned next = (noc_node() + 1) % noc_node_count();
  unsigned token = 0;
  for (int round = 0; round < 20; ++round) {
    if (noc_node() != 0 || round != 0) {
      noc_receive(NOC_ANY, NOC_ANY, &token, sizeof token);
    }
    ++token;
    noc_send(next, 0, &token, sizeof token);
  }
  if (noc_node() == 0) {
    noc_receive(NOC_ANY, NOC_ANY, &token, sizeof token);
    printf("the token is %u\n", token);
  }
  return 0;
}
