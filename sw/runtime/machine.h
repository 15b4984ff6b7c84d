/* What the runtime needs of the instruction set and the board. */
#ifndef NOCVP_MACHINE_H
#define NOCVP_MACHINE_H

#include <stdbool.h>
#include <stdint.h>

#include "hw/memory/memory_registers.h"
#include "hw/ni/ni_registers.h"
#include "hw/vni/vni_registers.h"
#ifdef __mips__
#include "mips/processor.h"
#else
#include "riscv/processor.h"
#endif

#define RAM_BASE 0x80000000U
#define FINISHER ((volatile uint32_t*)0x00100000)
#define CLINT_MTIMECMP ((volatile uint32_t*)0x02004000)
#define CLINT_MTIME ((volatile uint32_t*)0x0200bff8)
#define UART ((volatile uint8_t*)0x10000000)
#define NI(offset) (((volatile uint32_t*)0x40000000)[(offset) / 4])
#define CACHE(offset) (((volatile uint32_t*)0x40030000)[(offset) / 4])
#define DMA(offset) (((volatile uint32_t*)0x40040000)[(offset) / 4])
#define VNI(offset) (((volatile uint32_t*)0x40010000)[(offset) / 4])

/* Keeps the compiler from moving memory accesses past the start or the end of a DMA transfer. */
static inline void dma_barrier(void) { __asm__ volatile("" : : : "memory"); }

/* The timer's interrupt is pending from this cycle on. */
void machine_set_timer(uint64_t cycle);

/* The runtime's trap handler calls this for the external interrupt. */
void machine_on_external_interrupt(void);

/* Enables the external interrupt, and installs a trap handler for it unless there is one. */
void machine_take_ni_interrupts(void);

#endif
