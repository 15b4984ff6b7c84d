#include "sw/kernel/slave/arch.h"

#include <string.h>

#include "hw/tasks/task_registers.h"
#include "machine.h"

enum { PC = 0, SP = 2, A0 = 10, A1 = 11, A2 = 12 };

void arch_enter_task(arch_context* context);

#ifdef __riscv_flen
void arch_save_floats(uint64_t* floats);
void arch_load_floats(const uint64_t* floats);

/* mstatus.FS is dirty with both its bits set, and clean with the upper one alone. */
enum { FLOATS_DIRTY = 3 << 13, FLOATS_DIRTY_NOT_CLEAN = 1 << 13 };

/* The context whose floats the registers hold, unless they have changed since. */
static const arch_context* float_owner;

static bool floats_have_changed(void) {
  uintptr_t status;
  __asm__ volatile("csrr %0, mstatus" : "=r"(status) : : "memory");
  return (status & FLOATS_DIRTY) == FLOATS_DIRTY;
}

static void mark_floats_clean(void) {
  __asm__ volatile("csrc mstatus, %0" : : "r"(FLOATS_DIRTY_NOT_CLEAN) : "memory");
}

/* The floats are saved whenever a task has changed them, since the compiler may use those registers
 * in the kernel too. They are loaded only if they are another's, or if the kernel did use them. */
static void enter_task(arch_context* context) {
  if (float_owner != context || floats_have_changed()) {
    arch_load_floats(context->floats);
    mark_floats_clean();
    float_owner = context;
  }
  arch_enter_task(context);
  if (floats_have_changed()) {
    arch_save_floats(context->floats);
    mark_floats_clean();
  }
}

/* A new context may have the address of one that has ended. */
static void forget_floats(void) { float_owner = NULL; }
#else
static void enter_task(arch_context* context) { arch_enter_task(context); }
static void forget_floats(void) {}
#endif

void arch_init(void) {
  const uintptr_t wfi_traps = 1U << 21;
  const uintptr_t range_and_devices =
      0x1b0f00; /* PMP entries 0 and 1 bound the page; entry 2 covers the devices */
  __asm__ volatile("csrs mstatus, %0" : : "r"(wfi_traps));
  __asm__ volatile("csrw pmpcfg0, %0" : : "r"(range_and_devices));
  __asm__ volatile("csrw mie, %0" : : "r"(INTERRUPT_TIMER | INTERRUPT_EXTERNAL));
}

uintptr_t arch_page_as_seen(uintptr_t page) { return page; }

/* A relocation is the offset of a pointer or of a lui. Pages are multiples of 4 KiB apart, so the
 * same sum moves both. Of a 64-bit pointer only the low word changes. */
void arch_relocate(uintptr_t page, uint32_t relocation) {
  uint32_t word;
  memcpy(&word, (const void*)(page + relocation), sizeof word);
  word += page - RAM_BASE;
  memcpy((void*)(page + relocation), &word, sizeof word);
}

void arch_prepare(arch_context* context, uintptr_t entry, uintptr_t stack_top) {
  *context = (arch_context){.registers = {[PC] = entry, [SP] = stack_top, [A0] = stack_top}};
  forget_floats();
  __asm__ volatile("fence.i");
}

void arch_set_result(arch_context* context, int result) { context->registers[A0] = result; }

void arch_open_page(uintptr_t start, uint32_t bytes, bool with_devices) {
  const uintptr_t devices =
      with_devices ? (USER_DEVICES_AT + USER_DEVICES_BYTES / 2 - 1) / 4 : start / 4;
  __asm__ volatile("csrw pmpaddr0, %0\n csrw pmpaddr1, %1\n csrw pmpaddr2, %2"
                   :
                   : "r"(start / 4), "r"((start + bytes) / 4), "r"(devices));
}

static unsigned fault_of(uintptr_t cause) {
  switch (cause) {
    case 1: return FAULT_FETCH;
    case 3: return FAULT_BREAKPOINT;
    case 4:
    case 5: return FAULT_LOAD;
    case 6:
    case 7: return FAULT_STORE;
    default: return FAULT_INSTRUCTION;
  }
}

arch_stop arch_run(arch_context* context) {
  enter_task(context);
  uintptr_t* const registers = context->registers;
  uintptr_t cause;
  uintptr_t address;
  __asm__ volatile("csrr %0, mcause\n csrr %1, mtval" : "=r"(cause), "=r"(address));
  switch (cause) {
    case 8:
      registers[PC] += 4;
      return (arch_stop){STOP_CALL, registers[A2], registers[A0], registers[A1]};
    case CAUSE_TIMER: return (arch_stop){.kind = STOP_TIMER};
    case CAUSE_EXTERNAL: return (arch_stop){.kind = STOP_DEVICE};
    default: return (arch_stop){STOP_FAULT, fault_of(cause), registers[PC], address};
  }
}
