/* User mode, PMP, traps and counters, with the values of the RISC-V privileged specification. */

#include "check.h"
#include "machine.h"

enum {
  FETCH_FAULT = 1,
  ILLEGAL = 2,
  MISALIGNED_STORE = 6,
  LOAD_FAULT = 5,
  STORE_FAULT = 7,
  USER_CALL = 8
};
enum {
  READ = 1,
  WRITE = 2,
  EXECUTE = 4,
  TOP_OF_RANGE = 8,
  FOUR_BYTES = 16,
  POWER_OF_TWO = 24,
  LOCKED = 128
};

/* Runs `snippet` with `address` in a0 and the given mstatus, and returns the cause of its first
 * trap. Each snippet ends with an ecall. */
uint32_t trap_of(uintptr_t address, void (*snippet)(void), uint32_t status);
void loads(void);
void stores(void);
void swaps(void);
void reads_mstatus(void);
void reads_cycle(void);
void returns(void);
void sleeps(void);
__asm__(
    "trap_of: la t0, 1f; csrw mtvec, t0; csrw mepc, a1; csrw mstatus, a2; mret\n"
    ".balign 4; 1: csrw mstatus, zero; csrr a0, mcause; ret\n"
    "loads: li t1, 50; 1: lw t0, 0(a0); addi t1, t1, -1; bnez t1, 1b; ecall\n"
    "stores: sw zero, 0(a0); ecall\n"
    "swaps: amoswap.w t0, t0, (a0); ecall\n"
    "reads_mstatus: csrr t0, mstatus; ecall\n"
    "reads_cycle: rdcycle t0; ecall\n"
    "returns: mret; ecall\n"
    "sleeps: wfi; ecall\n");

enum {
  USER = 0,
  MACHINE = 3 << 11,
  MACHINE_CALL = 11,
  INTERRUPTS_ON = 1 << 7,
  TIMEOUT_WAIT = 1 << 21
};

static uint32_t page[16] __attribute__((aligned(64)));

static void protection(void) {
  const uintptr_t first = (uintptr_t)page;
  CHECK(trap_of(first, loads, USER) == FETCH_FAULT);

  /* Word 1 of the page is closed, the rest of it read-only, and all else below it executable. */
  WRITE_CSR(pmpaddr0, (first + 4) / 4);
  WRITE_CSR(pmpaddr1, (first + sizeof page / 2 - 1) / 4);
  WRITE_CSR(pmpaddr2, 0x80000000 / 4);
  WRITE_CSR(pmpaddr3, first / 4);
  const uint32_t config = FOUR_BYTES | (POWER_OF_TWO | READ) << 8 | (TOP_OF_RANGE | EXECUTE) << 24;
  WRITE_CSR(pmpcfg0, config);
  CHECK(trap_of(first, loads, USER) == USER_CALL);
  CHECK(trap_of(first + 60, loads, USER) == USER_CALL);
  CHECK(trap_of(first + 4, loads, USER) == LOAD_FAULT && READ_CSR(mtval) == first + 4);
  CHECK(trap_of(first + 2, loads, USER) == LOAD_FAULT);
  CHECK(trap_of(first + 64, loads, USER) == LOAD_FAULT);
  CHECK(trap_of(first - 4, loads, USER) == LOAD_FAULT);
  CHECK(trap_of(0x40000000, loads, USER) == LOAD_FAULT);
  CHECK(trap_of(first, stores, USER) == STORE_FAULT && READ_CSR(mepc) == (uintptr_t)stores);
  CHECK(trap_of(first, swaps, USER) == STORE_FAULT);
  CHECK(trap_of(first + 4, stores, MACHINE) == MACHINE_CALL);

  /* Code that has already run is no longer executable. */
  WRITE_CSR(pmpaddr3, (uintptr_t)loads / 4 + 1);
  CHECK(trap_of(first, loads, USER) == FETCH_FAULT);
  WRITE_CSR(pmpaddr3, first / 4);

  WRITE_CSR(pmpcfg0, config | LOCKED);
  CHECK(trap_of(first + 4, stores, MACHINE) == STORE_FAULT);
  WRITE_CSR(pmpcfg0, config);
  WRITE_CSR(pmpaddr0, 0);
  CHECK(READ_CSR(pmpcfg0) == (config | LOCKED) && READ_CSR(pmpaddr0) == (first + 4) / 4);
}

static void user_mode(void) {
  CHECK(trap_of(0, reads_mstatus, USER) == ILLEGAL);
  CHECK(trap_of(0, returns, USER) == ILLEGAL && READ_CSR(mtval) == 0x30200073);
  CHECK(trap_of(0, sleeps, USER | TIMEOUT_WAIT) == ILLEGAL);
  CHECK(trap_of(0, reads_cycle, USER) == ILLEGAL);
  WRITE_CSR(mcounteren, 1);
  CHECK(trap_of(0, reads_cycle, USER) == USER_CALL);
  CHECK(trap_of((uintptr_t)page + 9, swaps, MACHINE) == MISALIGNED_STORE);
}

static void interrupts(void) {
  volatile uint32_t* const msip = (volatile uint32_t*)0x02000000;
  CLINT_MTIMECMP[0] = 0;
  CLINT_MTIMECMP[1] = 0;
  *msip = 1;
  WRITE_CSR(mie, 0x88);
  CHECK(trap_of(0, reads_mstatus, MACHINE) == MACHINE_CALL);
  CHECK(trap_of(0, reads_mstatus, MACHINE | INTERRUPTS_ON) == 0x80000003);
  *msip = 0;
  CHECK(trap_of(0, reads_cycle, USER) == 0x80000007);
  WRITE_CSR(mie, 0);
}

static void counters(void) {
  uint32_t before;
  uint32_t after;
  __asm__ volatile("csrr %0, minstret; nop; nop; csrr %1, minstret" : "=&r"(before), "=r"(after));
  CHECK(after - before == 3);
  __asm__ volatile("csrr %0, mcycle; mul %1, %0, %0; csrr %1, mcycle"
                   : "=&r"(before), "=&r"(after));
  CHECK(after - before == 1 + 3);
  WRITE_CSR(0x320, 5); /* mcountinhibit */
  before = READ_CSR(mcycle) + READ_CSR(minstret);
  CHECK(READ_CSR(mcycle) + READ_CSR(minstret) == before);
  CLINT_MTIME[1] = 7;
  CHECK(READ_CSR(timeh) == 7 && CLINT_MTIME[0] - READ_CSR(time) + 20 < 40);
}

int main(void) {
  protection();
  user_mode();
  interrupts();
  counters();
  return 0;
}
