/* The network interface's registers, driven by hand on node 5 of a 3x2 mesh. */

#include "check.h"
#include "machine.h"

enum { WORDS = 200 };

static uint32_t source[WORDS];
static uint32_t target[WORDS];

static void wait_for(uint32_t status) {
  while ((NI(NI_STATUS) & status) == 0) {
  }
  dma_barrier();
}

int main(void) {
  CHECK(NI(NI_NODE) == 5 && NI(NI_NODE_COUNT) == 6 && NI(NI_WIDTH) == 3 && NI(NI_HEIGHT) == 2);
  CHECK(NI(NI_FLIT_BITS) == 32 && NI(NI_MAX_BYTES) == 65535 * 4 - 12 &&
        NI(NI_RAM_BYTES) == 1 << 20);
  CHECK(NI(NI_PE_COUNT) == 1 && NI(NI_PE_RANK) == 0 && NI(NI_PE_NODE) == 5 &&
        READ_CSR(mhartid) == 0);

  NI(NI_RX_START) = 4;
  CHECK(NI(NI_STATUS) == NI_STATUS_ERROR && NI(NI_ERROR) == NI_ERROR_NO_MESSAGE);
  NI(NI_STATUS) = NI_STATUS_ERROR;

  source[WORDS - 1] = 77;
  dma_barrier();
  NI(NI_TX_NODE) = 5;
  NI(NI_TX_TAG) = 0xcafe0001;
  NI(NI_TX_ADDRESS) = (uintptr_t)source;
  NI(NI_TX_BYTES) = sizeof source;
  NI(NI_TX_START) = 1;
  wait_for(NI_STATUS_RX_WAITING);
  CHECK(NI(NI_RX_NODE) == 5 && NI(NI_RX_TAG) == 0xcafe0001 && NI(NI_RX_BYTES) == sizeof source);

  /* Back-pressure: the message is longer than all buffers on its way, so the send cannot end. */
  while (CLINT_MTIME[0] < 20000) {
  }
  CHECK(NI(NI_STATUS) == (NI_STATUS_TX_BUSY | NI_STATUS_RX_WAITING));
  NI(NI_TX_START) = 1;
  CHECK(NI(NI_ERROR) == NI_ERROR_BUSY);
  NI(NI_STATUS) = NI_STATUS_ERROR;

  CHECK((READ_CSR(mip) & INTERRUPT_EXTERNAL) == 0);
  NI(NI_IRQ_ENABLE) = NI_STATUS_RX_WAITING;
  CHECK((READ_CSR(mip) & INTERRUPT_EXTERNAL) != 0);
  NI(NI_RX_ADDRESS) = (uintptr_t)target;
  NI(NI_RX_START) = sizeof target;
  CHECK((READ_CSR(mip) & INTERRUPT_EXTERNAL) == 0);
  wait_for(NI_STATUS_RX_DONE);
  CHECK(NI(NI_STATUS) == (NI_STATUS_TX_DONE | NI_STATUS_RX_DONE) && target[WORDS - 1] == 77);
  return 0;
}
