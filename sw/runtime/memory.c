/* Drives a PE's caches and its DMA engine. */

#include "machine.h"
#include "noc.h"

static void for_each_line(unsigned operation, const volatile void* start, size_t bytes) {
  const uint32_t line_bytes = CACHE(CACHE_LINE_BYTES);
  if (line_bytes == 0 || bytes == 0) {
    return;
  }
  const uintptr_t first = (uintptr_t)start & -line_bytes;
  dma_barrier();
  for (size_t offset = 0; offset < (uintptr_t)start - first + bytes; offset += line_bytes) {
    CACHE(operation) = first + offset;
  }
  dma_barrier();
}

void noc_cache_clean(const volatile void* start, size_t bytes) {
  for_each_line(CACHE_CLEAN, start, bytes);
}

void noc_cache_flush(const volatile void* start, size_t bytes) {
  for_each_line(CACHE_FLUSH, start, bytes);
}

noc_result noc_dma_wait(void) {
  const bool were_on = interrupts_off();
  while ((DMA(DMA_STATUS) & DMA_STATUS_BUSY) != 0) {
    DMA(DMA_IRQ_ENABLE) = 1;
    sleep_until_pending(INTERRUPT_EXTERNAL);
    DMA(DMA_IRQ_ENABLE) = 0;
    interrupts_restore(were_on);
    interrupts_off();
  }
  const bool failed = (DMA(DMA_STATUS) & DMA_STATUS_FAILED) != 0;
  dma_barrier();
  interrupts_restore(were_on);
  return failed ? NOC_BUS_ERROR : NOC_OK;
}

noc_result noc_dma_start(const noc_dma_copy* copy) {
  if ((DMA(DMA_STATUS) & DMA_STATUS_BUSY) != 0) {
    return NOC_BUSY;
  }
  DMA(DMA_TARGET) = (uintptr_t)copy->target;
  DMA(DMA_SOURCE) = (uintptr_t)copy->source;
  DMA(DMA_ROW_BYTES) = copy->row_bytes;
  DMA(DMA_ROWS) = copy->rows;
  DMA(DMA_TARGET_STRIDE) = copy->target_stride;
  DMA(DMA_SOURCE_STRIDE) = copy->source_stride;
  dma_barrier();
  DMA(DMA_START) = 1;
  return NOC_OK;
}

noc_result noc_dma(volatile void* target, const volatile void* source, size_t bytes) {
  const noc_dma_copy copy = {target, source, bytes, 1, 0, 0};
  const noc_result started = noc_dma_start(&copy);
  return started == NOC_OK ? noc_dma_wait() : started;
}
