/* Uses the hardware of tests/own_program: a memory and an interrupt, and a module on node 1. */

#include "check.h"
#include "machine.h"
#include "noc.h"

#define MEMORY ((volatile uint32_t*)0x60000000)

int main(void) {
  /* Another chip's store would show here if they shared the memory. */
  MEMORY[0] += 7;
  char text[6] = "";
  CHECK(noc_send(1, 7, "hello", 5) == NOC_OK);
  noc_receive(1, 7, text, 5);
  sleep_until_pending(INTERRUPT_EXTERNAL);
  printf("%s %lu\n", text, (unsigned long)MEMORY[0]);
  return 0;
}
