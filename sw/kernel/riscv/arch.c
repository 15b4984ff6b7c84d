#include "sw/kernel/slave/arch.h"

#include <string.h>

#include "hw/tasks/task_registers.h"
#include "machine.h"

enum { PC = 0, SP = 2, A0 = 10, A1 = 11, A2 = 12 };

void arch_enter_task(arch_context* context);

void arch_init(void) {
  const uint32_t wfi_traps = 1U << 21;
  const uint32_t range_and_devices =
      0x1b0f00; /* PMP entries 0 and 1 bound the page; entry 2 covers the devices */
  __asm__ volatile("csrs mstatus, %0" : : "r"(wfi_traps));
  __asm__ volatile("csrw pmpcfg0, %0" : : "r"(range_and_devices));
  __asm__ volatile("csrw mie, %0" : : "r"(INTERRUPT_TIMER | INTERRUPT_EXTERNAL));
}

uintptr_t arch_page_as_seen(uintptr_t page) { return page; }

/* A relocation is the offset of a pointer or of a lui. Pages are multiples of 4 KiB apart, so the
 * same sum moves both. */
void arch_relocate(uintptr_t page, uint32_t relocation) {
  uint32_t word;
  memcpy(&word, (const void*)(page + relocation), sizeof word);
  word += page - RAM_BASE;
  memcpy((void*)(page + relocation), &word, sizeof word);
}

void arch_prepare(arch_context* context, uintptr_t entry, uintptr_t stack_top) {
  *context = (arch_context){.registers = {[PC] = entry, [SP] = stack_top, [A0] = stack_top}};
  __asm__ volatile("fence.i");
}

void arch_set_result(arch_context* context, int result) { context->registers[A0] = result; }

void arch_open_page(uintptr_t start, uint32_t bytes, bool with_devices) {
  const uint32_t devices =
      with_devices ? (USER_DEVICES_AT + USER_DEVICES_BYTES / 2 - 1) / 4 : start / 4;
  __asm__ volatile("csrw pmpaddr0, %0\n csrw pmpaddr1, %1\n csrw pmpaddr2, %2"
                   :
                   : "r"(start / 4), "r"((start + bytes) / 4), "r"(devices));
}

static unsigned fault_of(uint32_t cause) {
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
  arch_enter_task(context);
  uint32_t* const registers = context->registers;
  uint32_t cause;
  uint32_t address;
  __asm__ volatile("csrr %0, mcause\n csrr %1, mtval" : "=r"(cause), "=r"(address));
  switch (cause) {
    case 8:
      registers[PC] += 4;
      return (arch_stop){STOP_CALL, registers[A2], registers[A0], registers[A1]};
    case 0x80000007: return (arch_stop){.kind = STOP_TIMER};
    case 0x8000000b: return (arch_stop){.kind = STOP_DEVICE};
    default: return (arch_stop){STOP_FAULT, fault_of(cause), registers[PC], address};
  }
}
