/* All that the kernel needs of the instruction set, beyond the runtime's machine.h. The folders
 * riscv and mips have the code. */
#ifndef NOCVP_ARCH_H
#define NOCVP_ARCH_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
  uintptr_t registers[32];
  uintptr_t kernel_stack;
#ifdef __riscv_flen
  uint64_t floats[33]; /* f0 to f31, and fcsr */
#endif
} arch_context;

/* Why a task has stopped running. */
typedef struct {
  enum { STOP_CALL, STOP_TIMER, STOP_DEVICE, STOP_FAULT } kind;
  unsigned number; /* the number of the system call, or a FAULT_ */
  /* `first` and `second` are the call's arguments, or the pc and the address of the fault. */
  uintptr_t first;
  uintptr_t second;
} arch_stop;

__attribute__((noreturn)) void arch_move_stack(void* top, void (*go_on)(void));
void arch_init(void);

/* A task is linked for the start of the RAM. Either it sees its page there, or each address in its
 * code and data is moved. The addresses of a task's context and stops are as it sees them. */
uintptr_t arch_page_as_seen(uintptr_t page);
void arch_relocate(uintptr_t page, uint32_t relocation);

/* The task starts with the top of its stack as its argument. */
void arch_prepare(arch_context* context, uintptr_t entry, uintptr_t stack_top);
void arch_set_result(arch_context* context, int result);
/* Lets user mode reach this memory, perhaps users' devices, and nothing else. */
void arch_open_page(uintptr_t start, uint32_t bytes, bool with_devices);
/* Runs a task in user mode, with interrupts on. The kernel itself has them off. */
arch_stop arch_run(arch_context* context);

#endif
