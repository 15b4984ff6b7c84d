/* The variable-length code of an intra block, by ISO/IEC 11172-2. The simulator includes this file
 * too, to find where the blocks of a stream end. */
#ifndef NOCVP_BLOCK_CODE_H
#define NOCVP_BLOCK_CODE_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
  const uint8_t* data;
  uint32_t bytes;
  uint32_t position; /* the place of the next bit; bits beyond the end read as zero */
} bit_reader;

/* Returns the next `count` bits, at most 16, without taking them. */
static inline uint32_t peek_bits(const bit_reader* reader, unsigned count) {
  uint32_t window = 0;
  for (uint32_t byte = reader->position / 8; byte < reader->position / 8 + 3; ++byte) {
    window = window << 8 | (byte < reader->bytes ? reader->data[byte] : 0);
  }
  return window >> (24 - reader->position % 8 - count) & ((1U << count) - 1);
}

static inline uint32_t take_bits(bit_reader* reader, unsigned count) {
  const uint32_t bits = peek_bits(reader, count);
  reader->position += count;
  return bits;
}

/* Takes the DC level's difference from its prediction. A size above 8 is no valid code, and gives a
 * difference that is out of any range. */
static inline int take_dc_difference(bit_reader* reader, bool is_luminance) {
  unsigned size = take_bits(reader, 2);
  if (size == 3) {
    size = is_luminance ? 4 : 3;
    while (size <= 8 && take_bits(reader, 1) != 0) {
      ++size;
    }
  } else if (is_luminance) {
    size = size == 2 ? 3 * take_bits(reader, 1) : size + 1;
  }
  if (size == 0 || size > 8) {
    return size == 0 ? 0 : 1024;
  }
  const int bits = (int)take_bits(reader, size);
  return bits >> (size - 1) != 0 ? bits : bits + 1 - (1 << size);
}

/* The codes of one length are consecutive numbers. Each stands for a run of zeros and a level, here
 * as run * 100 + level; the sign follows it. */
typedef struct {
  uint8_t length;
  uint8_t first;
  uint8_t count;
  uint16_t meanings[16];
} code_group;

/* Returns 0 for bits that are no such code. */
static inline unsigned take_run_and_level(bit_reader* reader) {
  static const code_group groups[] = {
      {2, 3, 1, {1}},
      {3, 3, 1, {101}},
      {4, 4, 2, {2, 201}},
      {5, 5, 3, {3, 401, 301}},
      {6, 4, 4, {701, 601, 102, 501}},
      {7, 4, 4, {202, 901, 4, 801}},
      {8, 32, 8, {1301, 6, 1201, 1101, 302, 103, 5, 1001}},
      {10, 8, 8, {1601, 502, 7, 203, 104, 1501, 1401, 402}},
      {12, 16, 16, {11, 802, 403, 10, 204, 702, 2101, 2001, 9, 1901, 1801, 105, 303, 8, 602, 1701}},
      {13,
       16,
       16,
       {1002, 902, 503, 304, 205, 107, 106, 15, 14, 13, 12, 2601, 2501, 2401, 2301, 2201}},
      {14, 16, 16, {31, 30, 29, 28, 27, 26, 25, 24, 23, 22, 21, 20, 19, 18, 17, 16}},
      {15, 16, 16, {40, 39, 38, 37, 36, 35, 34, 33, 32, 114, 113, 112, 111, 110, 109, 108}},
      {16,
       16,
       16,
       {118, 117, 116, 115, 603, 1602, 1502, 1402, 1302, 1202, 1102, 3101, 3001, 2901, 2801,
        2701}}};
  const uint32_t window = peek_bits(reader, 16);
  for (unsigned index = 0; index < sizeof groups / sizeof *groups; ++index) {
    const uint32_t place = (window >> (16 - groups[index].length)) - groups[index].first;
    if (place < groups[index].count) {
      reader->position += groups[index].length;
      return groups[index].meanings[place];
    }
  }
  return 0;
}

static inline int take_escaped_level(bit_reader* reader) {
  const int level = (int)take_bits(reader, 8);
  if (level % 128 == 0) {
    return (int)take_bits(reader, 8) - 2 * level;
  }
  return level < 128 ? level : level - 256;
}

/* Gives the 64 levels in the order of the zigzag scan. Returns false if the bits are no block. */
static inline bool take_block(bit_reader* reader, bool is_luminance, int prediction,
                              int16_t* levels) {
  enum { END_OF_BLOCK = 2, ESCAPE = 1 };
  for (unsigned index = 1; index < 64; ++index) {
    levels[index] = 0;
  }
  levels[0] = (int16_t)(prediction + take_dc_difference(reader, is_luminance));
  for (unsigned index = 1; peek_bits(reader, 2) != END_OF_BLOCK; ++index) {
    int level = 0;
    if (peek_bits(reader, 6) == ESCAPE) {
      index += take_bits(reader, 12) % 64;
      level = take_escaped_level(reader);
    } else {
      const unsigned meaning = take_run_and_level(reader);
      index += meaning / 100;
      level = (int)(meaning % 100) * (take_bits(reader, 1) != 0 ? -1 : 1);
    }
    if (level == 0 || index > 63) {
      return false;
    }
    levels[index] = (int16_t)level;
  }
  reader->position += 2;
  return levels[0] >= 0 && levels[0] <= 255 && reader->position <= 8 * reader->bytes;
}

#endif
