/* The registers of a PE's caches and of its DMA engine. The model and the firmware both include
 * this file. docs/memory.md describes them. */
#ifndef NOCVP_MEMORY_REGISTERS_H
#define NOCVP_MEMORY_REGISTERS_H

/* Offsets from 0x40030000. Storing an address in one of the first three acts on its line. */
enum {
  CACHE_INVALIDATE = 0x00,
  CACHE_CLEAN = 0x04,
  CACHE_FLUSH = 0x08,
  CACHE_SYNC_CODE = 0x0c,
  CACHE_LINE_BYTES = 0x10
};

/* Offsets from 0x40040000. */
enum {
  DMA_SOURCE = 0x00,
  DMA_TARGET = 0x04,
  DMA_ROW_BYTES = 0x08,
  DMA_ROWS = 0x0c,
  DMA_SOURCE_STRIDE = 0x10,
  DMA_TARGET_STRIDE = 0x14,
  DMA_IRQ_ENABLE = 0x18,
  DMA_START = 0x1c,
  DMA_STATUS = 0x20
};

/* Bits of DMA_STATUS. */
enum { DMA_STATUS_BUSY = 1 << 0, DMA_STATUS_FAILED = 1 << 1 };

#endif
