/* Checks memcpy, memmove and memset at each alignment against plain loops, and prints the cycles
 * that each takes for 4,096 bytes. */

#include <string.h>

#include "check.h"
#include "noc.h"

enum { ALIGNMENTS = sizeof(void*), TIMED_BYTES = 4096 };

static _Alignas(8) uint8_t memory[2 * TIMED_BYTES + 16];

/* Calls through these reach the library, whatever the compiler knows of the arguments. */
static void* (*volatile const copy)(void*, const void*, size_t) = memcpy;
static void* (*volatile const move)(void*, const void*, size_t) = memmove;
static void* (*volatile const fill)(void*, int, size_t) = memset;

/* Each byte holds its index. A `from` below 0 stands for a fill with 0xfe. */
static void check_one(unsigned to, int from, unsigned bytes, bool may_overlap) {
  const unsigned end = ((int)to > from ? to : (unsigned)from) + bytes + 8;
  for (unsigned index = 0; index < end; ++index) {
    memory[index] = (uint8_t)index;
  }
  CHECK(memory + to == (from < 0 ? fill(memory + to, 0x1fe, bytes)
                                 : (may_overlap ? move : copy)(memory + to, memory + from, bytes)));
  for (unsigned index = 0; index < end; ++index) {
    const unsigned moved = from < 0 ? 0xfe : index - to + from;
    CHECK(memory[index] == (uint8_t)(index - to < bytes ? moved : index));
  }
}

#define TIME(name, call)                                       \
  do {                                                         \
    const uint64_t start = noc_cycles();                       \
    call;                                                      \
    printf("%s %u\n", name, (unsigned)(noc_cycles() - start)); \
  } while (0)

int main(void) {
  for (unsigned bytes = 0; bytes < 150; bytes += bytes < 5 * ALIGNMENTS ? 1 : 27) {
    for (unsigned to = 16; to < 16 + ALIGNMENTS; ++to) {
      check_one(to, -1, bytes, false);
      for (int from = 0; from < ALIGNMENTS; ++from) {
        check_one(to, 24 + (int)bytes + from, bytes, false);
      }
      for (int from = -ALIGNMENTS - 1; from <= ALIGNMENTS + 1; ++from) {
        check_one(to, (int)to + from, bytes, true);
      }
    }
  }
  TIME("memcpy aligned", copy(memory, memory + TIMED_BYTES, TIMED_BYTES));
  TIME("memcpy unlike", copy(memory + 1, memory + TIMED_BYTES + 2, TIMED_BYTES));
  TIME("memmove aligned", move(memory + 8, memory, TIMED_BYTES));
  TIME("memmove unlike", move(memory + 3, memory + 1, TIMED_BYTES));
  TIME("memset unaligned", fill(memory + 1, 0, TIMED_BYTES));
  TIME("memset aligned", fill(memory, 0, TIMED_BYTES));
  return 0;
}
