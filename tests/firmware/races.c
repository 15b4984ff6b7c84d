/* Does all that could tell a PE that runs ahead from one that does not, and prints a hash of what
 * it saw and when: timer and NI interrupts, DMA into data that it polls and into code that it runs,
 * stores into a buffer that DMA is reading, and code that rewrites itself. The PEs form a ring. */

#include "check.h"
#include "machine.h"
#include "noc.h"

enum { ROUNDS = 24, DATA_WORDS = 48, CODE_WORDS = 16 };
enum { ADD_TO_A0 = 0x00050513, RETURN = 0x00008067 };
enum { DATA_TAG, CODE_TAG };

static volatile uint32_t interrupt_hash;
static volatile unsigned messages_received;
static volatile unsigned timer_interrupts;
static volatile uint32_t polled[DATA_WORDS];
static volatile uint32_t outgoing[DATA_WORDS];
static volatile uint32_t code[CODE_WORDS + 1];

static uint32_t mix(uint32_t hash, uint32_t value) {
  return (hash ^ value ^ hash >> 15) * 0x01000193 + 1;
}

__attribute__((interrupt("machine"), aligned(4))) static void on_interrupt(void) {
  interrupt_hash =
      mix(mix(mix(interrupt_hash, READ_CSR(mepc)), READ_CSR(mcycle)), READ_CSR(minstret));
  if (READ_CSR(mcause) == 0x80000007) {
    CLINT_MTIMECMP[0] = CLINT_MTIME[0] + 300 + (interrupt_hash >> 20);
    ++timer_interrupts;
    return;
  }
  const uint32_t status = NI(NI_STATUS);
  if ((status & NI_STATUS_RX_DONE) != 0) {
    NI(NI_STATUS) = NI_STATUS_RX_DONE;
    ++messages_received;
  } else {
    NI(NI_RX_ADDRESS) = (uintptr_t)(NI(NI_RX_TAG) == CODE_TAG ? code : polled);
    NI(NI_RX_START) = NI(NI_RX_BYTES);
  }
}

/* Touches no device, so a PE can run ahead through all of it. */
static uint32_t compute(uint32_t hash, unsigned steps, bool rewrites_code) {
  for (unsigned step = 0; step < steps; ++step) {
    hash = mix(hash, polled[step % DATA_WORDS]) + READ_CSR(mip);
    outgoing[hash % DATA_WORDS] ^= (hash & 0xff) << 20;
    if (rewrites_code && step % 8 == 0) {
      code[hash % CODE_WORDS] = ADD_TO_A0 | (hash & 0xff) << 20;
    }
    hash = ((uint32_t(*)(uint32_t))(uintptr_t)code)(hash);
    hash += hash / (step % 3 + 1);
  }
  return hash;
}

int main(void) {
  for (unsigned word = 0; word < DATA_WORDS; ++word) {
    outgoing[word] = ADD_TO_A0;
    code[word % CODE_WORDS] = ADD_TO_A0;
  }
  code[CODE_WORDS] = RETURN;
  WRITE_CSR(mtvec, on_interrupt);
  WRITE_CSR(mie, INTERRUPT_TIMER | INTERRUPT_EXTERNAL);
  CLINT_MTIMECMP[0] = 0;
  CLINT_MTIMECMP[1] = 0;
  NI(NI_IRQ_ENABLE) = NI_STATUS_RX_WAITING | NI_STATUS_RX_DONE;
  NI(NI_TX_NODE) = noc_node_of_rank((noc_rank() + 1) % noc_pe_count());
  NI(NI_TX_ADDRESS) = (uintptr_t)outgoing;
  interrupts_restore(true);

  uint32_t hash = noc_node();
  for (unsigned round = 0; round < ROUNDS; ++round) {
    while ((NI(NI_STATUS) & NI_STATUS_TX_BUSY) != 0) {
      hash = mix(hash, 1);
    }
    NI(NI_TX_TAG) = round % 2 == 0 ? DATA_TAG : CODE_TAG;
    NI(NI_TX_BYTES) = round % 2 == 0 ? sizeof outgoing : CODE_WORDS * sizeof code[0];
    NI(NI_TX_START) = 1;
    const bool masked = round % 5 == 0 && interrupts_off();
    hash = compute(hash, 20 + (hash >> 8) % 100, round % 3 == 0);
    interrupts_restore(masked);
    if (round % 4 == 0) {
      __asm__ volatile("wfi");
    }
  }
  while (messages_received < ROUNDS) {
    hash = mix(hash, polled[0]);
  }
  CHECK(timer_interrupts > ROUNDS);
  printf("%08lx %08lx\n", (unsigned long)hash, (unsigned long)interrupt_hash);
  return 0;
}
