/* With ni.reliable, on three nodes in a row whose last link is dead: the sender reads the error. */

#include "check.h"
#include "noc.h"

int main(void) {
  unsigned value = 7;
  if (noc_node() == 1) {
    noc_receive(0, 0, &value, sizeof value);
    CHECK(value == 8);
    return 0;
  }
  noc_send(2, 0, &value, sizeof value);
  CHECK(noc_flush() == NOC_UNREACHABLE);
  CHECK(noc_send(2, 0, &value, sizeof value) == NOC_UNREACHABLE);
  CHECK(noc_flush() == NOC_UNREACHABLE);
  value = 8;
  CHECK(noc_send(1, 0, &value, sizeof value) == NOC_OK);
  CHECK(noc_flush() == NOC_OK);
  return 0;
}
