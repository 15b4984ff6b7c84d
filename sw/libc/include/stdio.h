/* The little of a C library that firmware for Plasma has; Debian packages none for MIPS I. A board
 * gives it what it would give picolibc. */
#ifndef NOCVP_STDIO_H
#define NOCVP_STDIO_H

#include <stddef.h>

typedef struct stream {
  int (*put)(char character, struct stream* stream);
  int (*get)(struct stream* stream);
} FILE;

#define FDEV_SETUP_STREAM(put, get, flush, mode) \
  { put, get }
#define _FDEV_EOF (-2)

extern FILE* const stdout;

int putchar(int character);
int puts(const char* line);
/* This printf shows any floating-point number as "(float)". */
__attribute__((format(printf, 1, 2))) int printf(const char* format, ...);

#endif
