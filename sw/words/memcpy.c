#include <string.h>

#include "words.h"

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name) */
__attribute__((weak)) void* memcpy(void* target, const void* source, size_t bytes) {
  copy_upwards(target, source, bytes);
  return target;
}
