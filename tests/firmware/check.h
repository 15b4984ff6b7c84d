#ifndef NOCVP_TEST_CHECK_H
#define NOCVP_TEST_CHECK_H

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

static inline void check_at(bool holds, const char* condition, int line) {
  if (!holds) {
    printf("line %d: %s\n", line, condition);
    exit(EXIT_FAILURE);
  }
}

#define CHECK(condition) check_at(condition, #condition, __LINE__)

#define READ_CSR(name)                                     \
  __extension__({                                          \
    uint32_t csr_value;                                    \
    __asm__ volatile("csrr %0, " #name : "=r"(csr_value)); \
    csr_value;                                             \
  })
#define WRITE_CSR(name, value) __asm__ volatile("csrw " #name ", %0" : : "r"(value) : "memory")

#endif
