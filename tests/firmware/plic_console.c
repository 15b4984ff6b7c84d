/* Echoes its console in capitals, from the UART's interrupt behind the PLIC, up to a full stop.
 * Each PE then sends the number of bytes to the next, with the NI behind the PLIC too. */

#include <stdio.h>

#include "machine.h"
#include "noc.h"

#define PLIC(offset) (*(volatile uint32_t*)(0x0c000000 + (offset)))
enum { ENABLES = 0x2000, CLAIM = 0x200004, UART_SOURCE = 10, NI_SOURCE = 12 };

static volatile int has_ended;
static volatile int has_heard;
static unsigned bytes;
static unsigned neighbours_bytes;

static void on_interrupt(void) {
  const uint32_t source = PLIC(CLAIM);
  while (source == UART_SOURCE && !has_ended && (UART[5] & 1) != 0) {
    const uint8_t byte = UART[0];
    UART[0] = byte >= 'a' && byte <= 'z' ? byte - 32 : byte;
    ++bytes;
    has_ended = byte == '.';
  }
  if (has_ended) {
    UART[1] = 0;
  }
  PLIC(CLAIM) = source;
}

static void on_message(const noc_envelope* envelope, const void* data) {
  (void)envelope;
  neighbours_bytes = *(const unsigned*)data;
  has_heard = 1;
}

int main(void) {
  PLIC(4 * UART_SOURCE) = 1;
  PLIC(4 * NI_SOURCE) = 2;
  PLIC(ENABLES) = 1 << UART_SOURCE | 1 << NI_SOURCE;
  noc_on_device_interrupt(on_interrupt);
  noc_on_message(on_message);
  UART[2] = 0x81;
  UART[1] = 1;
  noc_wait_for(&has_ended);
  noc_send(noc_node_of_rank((noc_rank() + 1) % noc_pe_count()), 0, &bytes, sizeof bytes);
  noc_wait_for(&has_heard);
  printf(" %u\n", neighbours_bytes);
  return 0;
}
