#include <string.h>

#include "words.h"

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name) */
__attribute__((weak)) void* memset(void* target, int value, size_t bytes) {
  uint8_t* to = target;
  const uint8_t* const end = to + bytes;
  if (bytes >= WORD_BYTES) {
    while (misalignment(to) != 0) {
      *to++ = (uint8_t)value;
    }
    const word filler = (uint8_t)value * (UINTPTR_MAX / 0xff);
    const size_t words = (size_t)(end - to) / WORD_BYTES;
    word* next = (word*)to;
    for (const word* const stop = next + words / 16 * 16; next != stop;) {
      EIGHT_TIMES(*next++ = filler);
      EIGHT_TIMES(*next++ = filler);
    }
    for (const word* const stop = next + words % 16; next != stop;) {
      *next++ = filler;
    }
    to = (uint8_t*)next;
  }
  while (to != end) {
    *to++ = (uint8_t)value;
  }
  return target;
}
