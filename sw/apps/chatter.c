/* This program is for a PE with a VNI, on a chip in a wireless network. It broadcasts a numbered
 * greeting every 200,000 cycles, and prints the first frames that it hears. It never ends. */

#include <stdio.h>

#include "machine.h"
#include "noc.h"

enum { PERIOD_CYCLES = 200000, FRAME_BYTES = 64, MOST_PRINTED = 20 };

/* Sends a broadcast frame with the Ethernet type 0x88b5. The MAC fills in the source. */
static void greet(uint32_t number) {
  VNI(VNI_TX_DATA) = 0xffffffff;
  VNI(VNI_TX_DATA + 4) = 0x0000ffff;
  VNI(VNI_TX_DATA + 12) = 0x0000b588;
  VNI(VNI_TX_DATA + 16) = number;
  VNI(VNI_TX_SEND) = FRAME_BYTES;
}

int main(void) {
  uint64_t next = PERIOD_CYCLES / 10;
  for (unsigned sent = 0, heard = 0;;) {
    const uint64_t now = noc_cycles();
    if (VNI(VNI_RX_BYTES) != 0) {
      const uint32_t source = VNI(VNI_RX_DATA + 8);
      if (heard++ < MOST_PRINTED) {
        printf("cycle %lu: %lu bytes from node %lu\n", (unsigned long)now,
               (unsigned long)VNI(VNI_RX_BYTES),
               (unsigned long)((source >> 8 & 0xff00) | source >> 24));
      }
      VNI(VNI_RX_RELEASE) = 1;
    } else if (now >= next) {
      greet(sent++);
      next += PERIOD_CYCLES;
    }
  }
}
