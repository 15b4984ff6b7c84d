#include <string.h>

#include "words.h"

/* The mirror image of copy_upwards. `to` and `from` are the ends of the buffers. */
static void copy_downwards(uint8_t* to, const uint8_t* from, size_t bytes) {
  const uint8_t* const start = to - bytes;
  if (bytes >= FEW_BYTES) {
    /* The first word to be read must not end after the source. */
    size_t tail = misalignment(to);
    tail += -(uintptr_t)(from - tail) % WORD_BYTES > tail ? WORD_BYTES : 0;
    for (const uint8_t* const tail_start = to - tail; to != tail_start;) {
      *--to = *--from;
    }
    bytes -= tail;
    word* target = (word*)to;
    const unsigned offset = misalignment(from);
    const word* source = (const word*)(from - offset);
    if (offset == 0) {
#pragma GCC unroll 4
      for (size_t index = 0; index < bytes / WORD_BYTES; ++index) {
        *--target = *--source;
      }
    } else {
      const size_t words = (bytes - offset) / WORD_BYTES;
      word second = *source;
#pragma GCC unroll 4
      for (size_t index = 0; index < words; ++index) {
        const word first = *--source;
        *--target = word_between(first, second, 8 * offset);
        second = first;
      }
    }
    to = (uint8_t*)target;
    from = (const uint8_t*)source + offset;
  }
  while (to != start) {
    *--to = *--from;
  }
}

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name) */
__attribute__((weak)) void* memmove(void* target, const void* source, size_t bytes) {
  if ((uintptr_t)target - (uintptr_t)source >= bytes) {
    copy_upwards(target, source, bytes);
  } else {
    copy_downwards((uint8_t*)target + bytes, (const uint8_t*)source + bytes, bytes);
  }
  return target;
}
