/* What memcpy, memmove and memset share. They move whole words, all of them aligned, and touch no
 * byte outside their buffers. Each is weak and has a file of its own, so that a program can bring
 * its own version of any of them. */
#ifndef NOCVP_WORDS_H
#define NOCVP_WORDS_H

#include <stddef.h>
#include <stdint.h>

typedef uintptr_t __attribute__((may_alias)) word;

enum {
  WORD_BYTES = sizeof(word),
  WORD_BITS = 8 * WORD_BYTES,
  /* Fewer bytes than this are not worth aligning. */
  FEW_BYTES = 3 * WORD_BYTES
};

#define TWICE(statement) \
  statement;             \
  statement
#define EIGHT_TIMES(statement) TWICE(TWICE(TWICE(statement)))

static inline unsigned misalignment(const void* address) { return (uintptr_t)address % WORD_BYTES; }

/* Returns the word that starts `bits` into `first` and goes on in `second`, which follows it in
 * memory. `bits` is above 0 and below WORD_BITS. */
static inline word word_between(word first, word second, unsigned bits) {
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
  return first << bits | second >> (WORD_BITS - bits);
#else
  return first >> bits | second << (WORD_BITS - bits);
#endif
}

/* Copies from the lowest address up, so the target may overlap the source from below. */
static inline __attribute__((always_inline)) void copy_upwards(uint8_t* to, const uint8_t* from,
                                                               size_t bytes) {
  uint8_t* const end = to + bytes;
  if ((misalignment(to) | misalignment(from)) != 0 && bytes >= FEW_BYTES) {
    /* The first word to be read must not begin before the source. */
    size_t head = -(uintptr_t)to % WORD_BYTES;
    head += misalignment(from + head) > head ? WORD_BYTES : 0;
    for (const uint8_t* const head_end = to + head; to != head_end;) {
      *to++ = *from++;
    }
    bytes -= head;
  }
  word* target = (word*)to;
  const unsigned offset = misalignment(from);
  const word* source = (const word*)(from - offset);
  if ((misalignment(to) | offset) == 0) {
    for (const word* const stop = target + bytes / WORD_BYTES / 8 * 8; target != stop;) {
      EIGHT_TIMES(*target++ = *source++);
    }
    for (const word* const stop = target + bytes / WORD_BYTES % 8; target != stop;) {
      *target++ = *source++;
    }
  } else if (misalignment(to) == 0 && bytes >= FEW_BYTES) {
    word low = *source;
    for (const word* const stop = target + ((bytes + offset) / WORD_BYTES - 1) / 2 * 2;
         target != stop; target += 2) {
      const word middle = *++source;
      target[0] = word_between(low, middle, 8 * offset);
      low = *++source;
      target[1] = word_between(middle, low, 8 * offset);
    }
  }
  from = (const uint8_t*)source + offset;
  for (to = (uint8_t*)target; to != end;) {
    *to++ = *from++;
  }
}

#endif
