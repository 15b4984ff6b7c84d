/* The first PE sends a long message, which the second leaves unread until cycle 20000. Before it
 * reads, it must get a message of its own out. It prints whether the long one came whole. */

#include "check.h"
#include "machine.h"
#include "noc.h"

static uint32_t block[500];

static void send_block(unsigned node, unsigned bytes) {
  dma_barrier();
  NI(NI_TX_NODE) = node;
  NI(NI_TX_ADDRESS) = (uintptr_t)block;
  NI(NI_TX_BYTES) = bytes;
  NI(NI_TX_START) = 1;
  while ((NI(NI_STATUS) & NI_STATUS_TX_DONE) == 0) {
  }
}

int main(void) {
  if (noc_rank() == 0) {
    block[499] = 5;
    send_block(noc_node_of_rank(1), sizeof block);
    return 0;
  }
  noc_sleep(20000 - noc_cycles());
  send_block(noc_node_count() - 1, 4);
  CHECK((NI(NI_STATUS) & NI_STATUS_RX_WAITING) != 0);
  NI(NI_RX_ADDRESS) = (uintptr_t)block;
  NI(NI_RX_START) = sizeof block;
  while ((NI(NI_STATUS) & NI_STATUS_RX_DONE) == 0) {
  }
  dma_barrier();
  const bool cut = (NI(NI_STATUS) & NI_STATUS_RX_FAILED) != 0;
  CHECK(cut != (block[499] == 5));
  puts(cut ? "cut" : "whole");
  return 0;
}
