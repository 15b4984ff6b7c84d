/* Prints what the UART and the PLIC of a `virt` board answer, and then echoes the console from an
 * interrupt handler. Nothing that it prints depends on time. */

#include <stdint.h>
#include <stdio.h>

#define UART ((volatile uint8_t*)0x10000000)
#define PLIC(offset) (*(volatile uint32_t*)(0x0c000000 + (offset)))
enum { DATA, IER, IIR, FCR = 2, LCR, MCR, LSR, MSR, SCRATCH };
enum { PRIORITY = 40, PENDING = 0x1000, ENABLES = 0x2000, THRESHOLD = 0x200000, CLAIM = 0x200004 };

/* The UART cannot print while it is looped, so the answers wait here. */
static char text[4096];
static int text_bytes;

static void note(const char* name, unsigned value) {
  text_bytes += sprintf(text + text_bytes, "%s %x\n", name, value);
}

static unsigned is_interrupted(void) {
  uintptr_t pending;
  __asm__ volatile("csrr %0, mip" : "=r"(pending));
  return pending >> 11 & 1;
}

static void loop_bytes(int count) {
  for (int index = 0; index < count; ++index) {
    UART[DATA] = 'a' + index;
  }
}

static void try_modem_bits(void) {
  note("modem", UART[MSR]);
  for (int bits = 0; bits < 16; ++bits) {
    UART[MCR] = 0xf0 | bits;
    note("looped modem", UART[MCR] << 8 | (UART[MSR] & 0xf0));
  }
}

static void try_holding_register(void) {
  UART[IER] = 0xf5;
  note("enables", UART[IER]);
  note("empty", UART[IIR] << 8 | UART[LSR]);
  loop_bytes(1);
  note("one byte", UART[IIR]);
  loop_bytes(2);
  note("overrun", UART[IIR]);
  note("status", UART[LSR]);
  note("status again", UART[LSR]);
  note("after the status", UART[IIR]);
  note("byte", UART[DATA]);
  note("byte again", UART[DATA]);
  note("empty again", UART[IIR] << 8 | UART[LSR]);
}

static void set_divisor(unsigned divisor) {
  UART[LCR] = 0x83;
  UART[0] = divisor;
  UART[1] = divisor >> 8;
  UART[LCR] = 0x03;
}

/* The line is so slow that nothing times out unless the program waits for it. */
static void try_fifo(void) {
  set_divisor(0xffff);
  for (int level = 0; level < 4; ++level) {
    UART[FCR] = level << 6 | 3;
    int count = 0;
    while (UART[IIR] == 0xc1) {
      loop_bytes(1);
      ++count;
    }
    note("trigger", count << 8 | UART[IIR]);
    (void)UART[DATA];
    note("below the trigger", UART[IIR]);
  }
  UART[FCR] = 0xc3;
  note("cleared", UART[LSR]);
  loop_bytes(18);
  note("full", UART[IIR]);
  note("status", UART[LSR]);
  while ((UART[LSR] & 1) != 0) {
    note("byte", UART[DATA]);
  }
  note("no byte", UART[DATA]);
  set_divisor(1);
  loop_bytes(3);
  while (UART[IIR] == 0xc1) {
  }
  note("timeout", UART[IIR]);
  UART[FCR] = 0;
  note("switched off", UART[IIR] << 8 | UART[LSR]);
}

static void try_transmitter_interrupt(void) {
  UART[IER] = 3;
  note("enabled", UART[IIR]);
  note("seen", UART[IIR]);
  loop_bytes(1);
  note("data comes first", UART[IIR]);
  (void)UART[DATA];
  note("sent", UART[IIR]);
  UART[IER] = 3;
  note("enabled already", UART[IIR]);
  UART[FCR] = 5;
  note("transmitter cleared", UART[IIR]);
  UART[IER] = 0;
}

static void try_plic(void) {
  UART[IER] = 2;
  note("not enabled", is_interrupted() << 16 | PLIC(PENDING));
  PLIC(ENABLES) = 1 << 10;
  note("priority 0", is_interrupted() << 16 | PLIC(CLAIM));
  PLIC(PRIORITY) = 3;
  for (unsigned threshold = 0; threshold < 8; ++threshold) {
    PLIC(THRESHOLD) = threshold;
    note("threshold", is_interrupted() << 16 | PLIC(THRESHOLD));
  }
  PLIC(THRESHOLD) = 2;
  /* These are the supervisor's context. */
  PLIC(ENABLES + 0x80) = 0;
  PLIC(THRESHOLD + 0x1000) = 7;
  note("registers", PLIC(PRIORITY) << 16 | PLIC(ENABLES));
  note("claim", PLIC(CLAIM));
  note("claimed", is_interrupted() << 16 | PLIC(PENDING));
  note("second claim", PLIC(CLAIM));
  loop_bytes(1);
  note("in service", is_interrupted());
  PLIC(CLAIM) = 10;
  note("completed", is_interrupted() << 16 | PLIC(CLAIM));
  UART[IER] = 0;
  PLIC(CLAIM) = 10;
  note("lowered", is_interrupted() << 16 | PLIC(CLAIM));
}

static volatile int has_ended;

__attribute__((interrupt("machine"), aligned(4))) static void on_interrupt(void) {
  const uint32_t source = PLIC(CLAIM);
  while (source == 10 && (UART[LSR] & 1) != 0) {
    const char byte = UART[DATA];
    text[text_bytes++] = byte;
    has_ended |= byte == '.';
  }
  PLIC(CLAIM) = source;
}

static void print_text(void) {
  for (int index = 0; index < text_bytes; ++index) {
    UART[DATA] = text[index];
  }
  text_bytes = 0;
}

int main(int count, char** arguments) {
  (void)arguments;
  /* Without an argument it tries the registers, and with one it echoes. */
  if (count == 1) {
    try_modem_bits();
    try_holding_register();
    try_fifo();
    try_transmitter_interrupt();
    try_plic();
    UART[MCR] = 0;
    print_text();
    return 0;
  }
  __asm__ volatile("csrw mtvec, %0; csrs mie, %1" : : "r"(on_interrupt), "r"(1 << 11));
  PLIC(PRIORITY) = 1;
  PLIC(ENABLES) = 1 << 10;
  UART[IER] = 1;
  while (!has_ended) {
    __asm__ volatile("wfi; csrsi mstatus, 8; csrci mstatus, 8" : : : "memory");
  }
  print_text();
  return 0;
}
