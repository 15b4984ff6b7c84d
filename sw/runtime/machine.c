#include "machine.h"

#include "noc.h"

unsigned noc_node(void) { return NI(NI_NODE); }
unsigned noc_node_count(void) { return NI(NI_NODE_COUNT); }
unsigned noc_width(void) { return NI(NI_WIDTH); }
unsigned noc_height(void) { return NI(NI_HEIGHT); }
unsigned noc_pe_count(void) { return NI(NI_PE_COUNT); }
unsigned noc_rank(void) { return NI(NI_PE_RANK); }
size_t noc_max_message_bytes(void) { return NI(NI_MAX_BYTES); }

unsigned noc_node_of_rank(unsigned rank) {
  const bool were_on = interrupts_off();
  NI(NI_PE_SELECT) = rank;
  const unsigned node = NI(NI_PE_NODE);
  interrupts_restore(were_on);
  return node;
}

noc_result noc_use_class(unsigned message_class) {
  if (message_class >= NI(NI_CLASS_COUNT)) {
    return NOC_NO_SUCH_CLASS;
  }
  NI(NI_TX_CLASS) = message_class;
  return NOC_OK;
}

uint64_t noc_cycles(void) {
  uint32_t high;
  uint32_t low;
  do {
    high = CLINT_MTIME[1];
    low = CLINT_MTIME[0];
  } while (high != CLINT_MTIME[1]);
  return (uint64_t)high << 32 | low;
}

void machine_set_timer(uint64_t cycle) {
  CLINT_MTIMECMP[1] = UINT32_MAX;
  CLINT_MTIMECMP[0] = (uint32_t)cycle;
  CLINT_MTIMECMP[1] = (uint32_t)(cycle >> 32);
}

/* Borrows the timer, and gives it back whenever interrupts are on. */
void noc_sleep(uint64_t cycles) {
  const uint64_t end = noc_cycles() + cycles;
  while (noc_cycles() < end) {
    const bool were_on = interrupts_off();
    const uint64_t others_alarm = (uint64_t)CLINT_MTIMECMP[1] << 32 | CLINT_MTIMECMP[0];
    machine_set_timer(others_alarm < end && were_on ? others_alarm : end);
    sleep_until_pending(INTERRUPT_TIMER);
    machine_set_timer(others_alarm);
    interrupts_restore(were_on);
  }
}
