#include "sw/kernel/slave/arch.h"

#include "hw/tasks/task_registers.h"
#include "machine.h"

enum { PC = 0, V0 = 2, A0 = 4, A1 = 5, A2 = 6, SP = 29 };

void arch_enter_task(arch_context* context);

void arch_init(void) { WRITE_CONTROL(CONTROL_STATUS, INTERRUPT_TIMER | INTERRUPT_EXTERNAL); }

/* The page register makes each page appear at the start of the RAM, so nothing needs to move. */
uintptr_t arch_page_as_seen(uintptr_t page) {
  (void)page;
  return RAM_BASE;
}

void arch_relocate(uintptr_t page, uint32_t relocation) {
  (void)page;
  (void)relocation;
}

void arch_prepare(arch_context* context, uintptr_t entry, uintptr_t stack_top) {
  *context = (arch_context){.registers = {[PC] = entry, [SP] = stack_top, [A0] = stack_top}};
}

void arch_set_result(arch_context* context, int result) { context->registers[V0] = result; }

void arch_open_page(uintptr_t start, uint32_t bytes, bool with_devices) {
  WRITE_CONTROL(CONTROL_PAGE_START, start);
  WRITE_CONTROL(CONTROL_PAGE_BYTES, bytes);
  WRITE_CONTROL(CONTROL_OPEN_DEVICES, (uint32_t)with_devices);
}

static unsigned fault_of(unsigned exception, uintptr_t pc, uintptr_t address) {
  switch (exception) {
    case 4: return address == pc ? FAULT_FETCH : FAULT_LOAD;
    case 5: return FAULT_STORE;
    case 6: return FAULT_FETCH;
    case 7: return FAULT_DEVICE;
    case 9: return FAULT_BREAKPOINT;
    case 12: return FAULT_OVERFLOW;
    default: return FAULT_INSTRUCTION;
  }
}

arch_stop arch_run(arch_context* context) {
  arch_enter_task(context);
  uintptr_t* const registers = context->registers;
  const uint32_t cause = READ_CONTROL(CONTROL_CAUSE);
  const uint32_t address = READ_CONTROL(CONTROL_BAD_ADDRESS);
  const unsigned exception = cause >> 2 & 31;
  if (exception == 0) {
    return (arch_stop){.kind = (cause & INTERRUPT_TIMER) != 0 ? STOP_TIMER : STOP_DEVICE};
  }
  if (exception == 8) {
    registers[PC] += 4;
    return (arch_stop){STOP_CALL, registers[A2], registers[A0], registers[A1]};
  }
  const uintptr_t pc = registers[PC] + 4 * (cause >> 31);
  return (arch_stop){STOP_FAULT, fault_of(exception, pc, address), pc, address};
}
