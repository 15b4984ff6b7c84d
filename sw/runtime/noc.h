/* The nocvp firmware runtime. docs/firmware.md is its guide. */
#ifndef NOCVP_NOC_H
#define NOCVP_NOC_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* These say where this PE is. Node id = (z * height + y) * width + x. */
unsigned noc_node(void);
unsigned noc_node_count(void);
unsigned noc_width(void);
unsigned noc_height(void);

/* The nodes that run firmware have the ranks 0, 1, ... in the order of their ids. */
unsigned noc_pe_count(void);
unsigned noc_rank(void);
unsigned noc_node_of_rank(unsigned rank);

/* Returns the cycles since reset. */
uint64_t noc_cycles(void);
void noc_sleep(uint64_t cycles);

enum {
  NOC_ANY = -1, /* matches any node or any tag in noc_receive */
  NOC_MAX_TAG = 0xfffe
};

typedef enum {
  NOC_OK = 0,
  NOC_BUSY = 1,
  NOC_NO_SUCH_NODE = 2,
  NOC_TOO_LONG = 3,
  NOC_OUTSIDE_RAM = 4,
  NOC_NO_SUCH_CLASS = 6,
  NOC_BAD_TAG = 100,
  NOC_UNREACHABLE = 101,  /* the node is cut off, or does not acknowledge */
  NOC_BUS_ERROR = 102,    /* an address has no memory or is ROM, or the network lost an access */
  NOC_MISMATCH = 103,     /* the PEs called different collectives, or with different arguments */
  NOC_BAD_OPERATION = 104 /* a reduction has no such operation on that type */
} noc_result;

typedef struct {
  unsigned node; /* the sender */
  unsigned tag;
  size_t bytes; /* the length as sent, even if fewer bytes were stored */
} noc_envelope;

size_t noc_max_message_bytes(void);

/* A message is bytes. Between a big-endian and a little-endian PE, pass each number through one of
 * these on both sides: they turn it to little-endian, or back. */
static inline uint16_t noc_little16(uint16_t value) {
  return __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? __builtin_bswap16(value) : value;
}
static inline uint32_t noc_little32(uint32_t value) {
  return __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? __builtin_bswap32(value) : value;
}

/* Messages from one node to another are received in the order in which they were sent. While a call
 * blocks, the PE sleeps, and keeps any other message that comes for a later noc_receive. */

/* Sends all later messages in this class, which counts from 0 in the order of the key `classes`. */
noc_result noc_use_class(unsigned message_class);

/* Returns once `data` may be changed again. */
noc_result noc_send(unsigned node, unsigned tag, const void* data, size_t bytes);

/* With ni.reliable: waits until each message sent so far has reached its node or been given up.
 * Returns NOC_UNREACHABLE if any message since the last call was given up or refused. */
noc_result noc_flush(void);

/* Waits for the oldest message that matches, and stores at most `capacity` of its bytes. */
noc_envelope noc_receive(int node, int tag, void* buffer, size_t capacity);

/* Works like noc_receive, but returns false at once if no such message has come. From the first
 * call on, each message that comes raises the external interrupt until this is called again. */
bool noc_try_receive(int node, int tag, void* buffer, size_t capacity, noc_envelope* envelope);

/* Returns once every PE has called noc_barrier. */
void noc_barrier(void);

/* Every PE calls the same collectives and barriers in the same order, with the same root, sizes and
 * operation. `root` is a rank. Their messages never reach noc_receive or a handler. A failure
 * reaches each PE that lacks its result because of it. */

/* Copies the root's `data` to that of every other PE. */
noc_result noc_broadcast(void* data, size_t bytes, unsigned root);

/* `all` has a block of `bytes` for each rank, and counts only on the root. There, `mine` may be the
 * root's own block of `all`. */
noc_result noc_scatter(const void* all, void* mine, size_t bytes, unsigned root);
noc_result noc_gather(const void* mine, void* all, size_t bytes, unsigned root);

typedef enum { NOC_INT32, NOC_UINT32, NOC_INT64, NOC_UINT64, NOC_FLOAT, NOC_DOUBLE } noc_type;

/* Integers wrap around. The last three are bitwise, and take only integers. */
typedef enum { NOC_SUM, NOC_PRODUCT, NOC_MIN, NOC_MAX, NOC_AND, NOC_OR, NOC_XOR } noc_operation;

/* Element i of `results` combines element i of the `values` of all PEs. noc_reduce stores them on
 * the root alone. The two arrays may be the same. The order of the operations depends on nothing
 * but the number of PEs. */
noc_result noc_reduce(const void* values, void* results, size_t count, noc_type type,
                      noc_operation operation, unsigned root);
noc_result noc_all_reduce(const void* values, void* results, size_t count, noc_type type,
                          noc_operation operation);

/* Sets left[i] to left[i] combined with right[i], for `count` elements. `left` comes from the lower
 * ranks, so the operation must be associative and need not be commutative. */
typedef void (*noc_combiner)(void* left, const void* right, size_t count);
enum { NOC_MAX_ELEMENT_BYTES = 1024 };
noc_result noc_reduce_with(const void* values, void* results, size_t count, size_t element_bytes,
                           noc_combiner combine, unsigned root);
noc_result noc_all_reduce_with(const void* values, void* results, size_t count,
                               size_t element_bytes, noc_combiner combine);

/* noc_send_async and noc_on_message switch interrupts on. Their handlers run with interrupts off;
 * they may send, but may not receive, or enter a barrier or a collective. */

/* Starts a send, once the one before has ended. `done`, which may be null, is called when `data`
 * may be changed again. */
typedef void (*noc_done_handler)(void* context);
noc_result noc_send_async(unsigned node, unsigned tag, const void* data, size_t bytes,
                          noc_done_handler done, void* context);

/* Hands each message that no noc_receive waits for to `handler`; null ends that. `data` is valid
 * until the handler returns. */
typedef void (*noc_message_handler)(const noc_envelope* envelope, const void* data);
void noc_on_message(noc_message_handler handler);

/* Sleeps until a handler has made `*flag` other than zero. */
void noc_wait_for(const volatile int* flag);

/* Firmware with a trap handler of its own calls this for the external interrupt. */
void noc_handle_interrupt(void);

/* Switches interrupts on, and calls `handler` for each external interrupt. All devices of a PE
 * share that, so the handler must check whether its own has raised it, and then lower it. */
typedef void (*noc_device_handler)(void);
void noc_on_device_interrupt(noc_device_handler handler);

/* The rest needs a chip with a memory tile, a window or a region; docs/memory.md is its guide. */

/* Both write the changed lines of these bytes back to their memory. A flush also drops the lines,
 * so that the next load sees what others have stored. */
void noc_cache_clean(const volatile void* start, size_t bytes);
void noc_cache_flush(const volatile void* start, size_t bytes);

/* A stride is the distance in bytes from the start of one row to that of the next. */
typedef struct {
  volatile void* target;
  const volatile void* source;
  size_t row_bytes;
  size_t rows;
  ptrdiff_t target_stride;
  ptrdiff_t source_stride;
} noc_dma_copy;

/* A PE's DMA engine does one copy at a time between any two memories, past the caches. noc_dma_wait
 * sleeps until the copy has ended, and noc_dma does both steps for a single row. */
noc_result noc_dma_start(const noc_dma_copy* copy);
noc_result noc_dma_wait(void);
noc_result noc_dma(volatile void* target, const volatile void* source, size_t bytes);

#ifdef __cplusplus
}
#endif

#endif
