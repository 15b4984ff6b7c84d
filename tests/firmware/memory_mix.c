/* Each PE does a seeded mix of loads, stores, atomics, copies by DMA and by a bus master, messages
 * and calls of far code while a timer interrupts it, and prints a hash of each value and each time
 * that it saw. The PEs race on purpose.
 *
 * The chip has a memory at 0xa0000000, whose first word is the seed, and a cached one at
 * 0xb0000000. Each PE has a window of 4 KiB on its RAM from 0x80008000; the windows start at
 * 0xc0000000. It also has a further RAM at 0x90000000, and the device of
 * tests/own_program/copier.h. */

#include "check.h"
#include "machine.h"
#include "noc.h"

enum { STEPS = 150, SPAN_WORDS = 512, HOT_WORDS = 8, STEPS_PER_MESSAGE = 30, WINDOW_WORDS = 1024 };

#define UNCACHED ((volatile uint32_t*)0xa0000000)
#define CACHED ((volatile uint32_t*)0xb0000000)
#define FAR_CODE (CACHED + 1006)
#define REGION ((volatile uint32_t*)0x90000000)
#define COPIER ((volatile uint32_t*)0x60001000)
#define WINDOWS ((volatile uint32_t*)0xc0000000)
#define OWN_WINDOW ((volatile uint32_t*)0x80008000)

static uint32_t state;
static uint32_t hash;
static volatile uint32_t interrupt_hash;

static uint32_t draw(uint32_t count) {
  state = state * 1664525 + 1013904223;
  return (state >> 12) % count;
}

static void note(uint32_t value) { hash = hash * 33 + value; }

__attribute__((interrupt("machine"), aligned(4))) static void on_timer(void) {
  interrupt_hash = interrupt_hash * 33 + READ_CSR(mepc) + READ_CSR(mcycle) + OWN_WINDOW[1];
  CLINT_MTIMECMP[0] = CLINT_MTIME[0] + 300 + interrupt_hash % 512;
}

static volatile uint32_t* any_word(void) {
  volatile uint32_t* const memories[] = {UNCACHED + 1, CACHED, OWN_WINDOW, REGION,
                                         WINDOWS + WINDOW_WORDS * draw(noc_pe_count())};
  return memories[draw(5)] + draw(draw(2) == 0 ? SPAN_WORDS : HOT_WORDS);
}

static void start_copy(void) {
  noc_dma_copy copy = {.target = any_word(), .target_stride = 100};
  copy.source = any_word();
  copy.row_bytes = 1 + draw(90);
  copy.rows = 1 + draw(3);
  copy.source_stride = (ptrdiff_t)draw(128);
  note(noc_dma_start(&copy));
}

/* It counts its argument down to 0, and returns the cycle. */
static void write_far_code(void) {
  FAR_CODE[0] = 0xfff50513; /* addi a0, a0, -1 */
  FAR_CODE[1] = 0xfe051ee3; /* bnez a0, -4 */
  FAR_CODE[2] = 0xb0002573; /* csrr a0, mcycle */
  FAR_CODE[3] = 0x00008067; /* ret */
  __asm__ volatile("fence.i" : : : "memory");
}

/* The message comes while its receiver may be stalled on a memory. */
static void send_to_next(void) {
  const unsigned next = noc_node_of_rank((noc_rank() + 1) % noc_pe_count());
  CHECK(noc_send(next, 0, (const void*)OWN_WINDOW, 4 + draw(400)) == NOC_OK);
}

/* The core runs ahead here, through its cache too, while others read and write the same words. */
static void walk(volatile uint32_t* words, uint32_t turns) {
  for (const uint32_t stride = draw(2) == 0 ? 1 : 67; turns != 0; --turns) {
    note(words[turns % HOT_WORDS * stride % SPAN_WORDS]++);
  }
}

static void copy_by_master(void) {
  enum { TARGET, SOURCE, LENGTH, STATUS };
  volatile uint32_t* const target = any_word();
  COPIER[TARGET] = (uintptr_t)target;
  COPIER[SOURCE] = (uintptr_t)any_word();
  COPIER[LENGTH] = 1 + draw(100);
  while (COPIER[STATUS] == 0) {
    walk(draw(2) == 0 ? REGION : OWN_WINDOW, 12);
  }
  note(*target);
  COPIER[STATUS] = 0;
}

static void step(void) {
  volatile uint32_t* const word = any_word();
  uint32_t expected = 0;
  switch (draw(14)) {
    case 0: *word = state; break;
    case 1: ((volatile uint8_t*)word)[draw(4)] = state >> 24; break;
    case 2: note(__atomic_fetch_add(word, state, __ATOMIC_RELAXED)); break;
    case 3:
      expected = *word;
      note(__atomic_compare_exchange_n(word, &expected, state, true, __ATOMIC_RELAXED,
                                       __ATOMIC_RELAXED));
      break;
    case 4: start_copy(); break;
    case 5: noc_cache_flush(word, 64); break;
    case 6:
    case 7: walk(OWN_WINDOW, draw(80)); break;
    case 8: note(((uint32_t(*)(uint32_t))(uintptr_t)FAR_CODE)(1 + draw(40))); break;
    case 9: walk(CACHED, draw(40)); break;
    case 10: walk(REGION, draw(80)); break;
    case 11: copy_by_master(); break;
    default: note(*word); break;
  }
  note(READ_CSR(mcycle));
}

int main(void) {
  state = UNCACHED[0] * 64 + noc_node();
  write_far_code();
  WRITE_CSR(mtvec, on_timer);
  machine_set_timer(noc_cycles() + 100);
  WRITE_CSR(mie, INTERRUPT_TIMER);
  interrupts_restore(true);
  for (unsigned steps = 0; steps < STEPS; ++steps) {
    if (steps % STEPS_PER_MESSAGE == 0) {
      send_to_next();
    }
    step();
    if ((steps + 1) % STEPS_PER_MESSAGE == 0) {
      uint32_t first = 0;
      note(noc_receive(NOC_ANY, 0, &first, sizeof first).bytes);
      note(first);
    }
  }
  interrupts_off();
  WRITE_CSR(mie, 0);
  CHECK(noc_dma_wait() == NOC_OK);
  CHECK(interrupt_hash != 0);
  printf("%x %x\n", (unsigned)hash, (unsigned)interrupt_hash);
  return 0;
}
