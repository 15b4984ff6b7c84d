#include <errno.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

int errno;

typedef void (*constructor)(void);
extern constructor __init_array_start[];
extern constructor __init_array_end[];

void __libc_init_array(void) {
  for (const constructor* each = __init_array_start; each < __init_array_end; ++each) {
    (*each)();
  }
}

void exit(int status) { _exit(status); }

/* This header lies in front of the memory that it describes. Free blocks are reused whole, and
 * never merged. */
typedef struct block {
  struct block* next_free;
  size_t bytes;
} block;

static block* free_blocks;

void* malloc(size_t bytes) {
  block** best = NULL;
  for (block** link = &free_blocks; *link != NULL; link = &(*link)->next_free) {
    best =
        (*link)->bytes >= bytes && (best == NULL || (*link)->bytes < (*best)->bytes) ? link : best;
  }
  if (best != NULL) {
    block* const reused = *best;
    *best = reused->next_free;
    return reused + 1;
  }
  block* const fresh = bytes < PTRDIFF_MAX / 2
                           ? sbrk((ptrdiff_t)((sizeof(block) + bytes + 15) / 16 * 16))
                           : (void*)-1;
  if (fresh == (void*)-1) {
    errno = ENOMEM;
    return NULL;
  }
  fresh->bytes = bytes;
  return fresh + 1;
}

void* calloc(size_t count, size_t bytes) {
  size_t all_bytes = 0;
  void* const memory =
      malloc(__builtin_mul_overflow(count, bytes, &all_bytes) ? SIZE_MAX : all_bytes);
  return memory == NULL ? NULL : memset(memory, 0, all_bytes);
}

void free(void* memory) {
  if (memory != NULL) {
    block* const freed = (block*)memory - 1;
    freed->next_free = free_blocks;
    free_blocks = freed;
  }
}
