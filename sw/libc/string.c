/* Each function is weak, so that a program can have its own of one and use the others. */

#include <stdint.h>
#include <string.h>

__attribute__((weak)) void* memchr(const void* memory, int value, size_t bytes) {
  for (const uint8_t* byte = memory; bytes != 0; ++byte, --bytes) {
    if (*byte == (uint8_t)value) {
      return (void*)byte;
    }
  }
  return NULL;
}

__attribute__((weak)) int memcmp(const void* left, const void* right, size_t bytes) {
  int difference = 0;
  for (size_t index = 0; difference == 0 && index < bytes; ++index) {
    difference = ((const uint8_t*)left)[index] - ((const uint8_t*)right)[index];
  }
  return difference;
}

__attribute__((weak)) int strcmp(const char* left, const char* right) {
  for (; *left != 0 && *left == *right; ++left) {
    ++right;
  }
  return (uint8_t)*left - (uint8_t)*right;
}

__attribute__((weak)) size_t strlen(const char* text) {
  return (const char*)memchr(text, 0, PTRDIFF_MAX) - text;
}
