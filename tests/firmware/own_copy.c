/* A program with a memcpy and a strlen of its own, which uses the library's other functions. */

#include <stdint.h>
#include <string.h>

#include "check.h"

static volatile unsigned calls;

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name) */
void* memcpy(void* target, const void* source, size_t bytes) {
  for (size_t index = 0; index < bytes; ++index) {
    ((volatile uint8_t*)target)[index] = ((const uint8_t*)source)[index];
  }
  ++calls;
  return target;
}

size_t strlen(const char* text) { return (const char*)memchr(text, 0, 1000) - text; }
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */

int main(void) {
  static char text[8];
  static volatile size_t three = 3;
  void* (*volatile const copy)(void*, const void*, size_t) = memcpy;
  copy(text, "abc", three);
  memmove(text + 1, text, three);
  memset(text + 4, 'x', three);
  CHECK(calls == 1 && strcmp(text, "aabcxxx") == 0);
  return 0;
}
