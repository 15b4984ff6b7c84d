/* For the benchmark: sorts and hashes, with no device access until it exits. */

#include <stdint.h>
#include <stdlib.h>

enum { ITEMS = 2000, ROUNDS = 400 };

static int by_value(const void* left, const void* right) {
  const uint32_t a = *(const uint32_t*)left;
  const uint32_t b = *(const uint32_t*)right;
  return (a > b) - (a < b);
}

int main(void) {
  static uint32_t items[ITEMS];
  uint32_t state = 1;
  for (unsigned round = 0; round < ROUNDS; ++round) {
    for (unsigned index = 0; index < ITEMS; ++index) {
      items[index] = state = state * 1664525 + 1013904223;
    }
    qsort(items, ITEMS, sizeof items[0], by_value);
  }
  return items[0] <= items[ITEMS - 1] ? EXIT_SUCCESS : EXIT_FAILURE;
}
