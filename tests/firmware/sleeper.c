/* Sleeps for most of the default cycle limit. */

#include "noc.h"

int main(void) {
  noc_sleep(900000000);
  return noc_cycles() < 900000000;
}
