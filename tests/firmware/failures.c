/* Fails in the way that its node chooses. The tests find a line by the comment at its end. */

#include <assert.h>
#include <stdint.h>
#include <stdlib.h>
#include <unistd.h>

#include "noc.h"

#define APART __attribute__((noipa))

enum {
  FIRST_CRASHER = 64, /* the nodes below it deadlock */
  WILD_CALL,
  SMASHED_STACK,
  DEEP_CRASH,
  FAILED_ASSERT,
  EARLY_EXIT,
  RETURN_FROM_MAIN,
  ENDLESS_LOOP,
  CRASH_IN_HANDLER,
  ENDLESS_RECURSION,
  OVERFLOW_INTO_HEAP,
  OTHER_STACKS,
  OVERFLOW_AFTER_DEEP_CALL,
  FIRST_COLLECTIVE /* it and the next four wait for the PE of rank 1 */
};

static volatile int sink;
static volatile int* volatile nowhere = (int*)8;

static inline __attribute__((always_inline)) void poke(void) { *nowhere = 1; /* the store */ }

APART static void crash(void) {
  poke(); /* the inlined call */
  ++sink;
}

APART static void with_large_frame(void) {
  volatile char room[40000];
  room[0] = 1;
  crash(); /* the call of crash */
  sink = room[0];
}

APART static void call_wildly(void (*function)(void)) {
  function(); /* the wild call */
  ++sink;
}

APART static void fill(volatile char* bytes, unsigned count) {
  while (count != 0) {
    bytes[--count] = 0x44;
  }
}

APART static void smash(void) {
  char bytes[8];
  fill(bytes, 32);
  crash(); /* after the smash */
  ++sink;
}

APART static void odd(unsigned depth);

APART static void even(unsigned depth) {
  depth == 0 ? crash() : odd(depth - 1);
  ++sink;
}

APART static void odd(unsigned depth) {
  even(depth - 1); /* the call of even */
  --sink;
}

APART static void check(int value) { assert(value == 1); /* the assertion */ }

APART static void give_up(void) { exit(3); /* the exit */ }

APART static void spin(void) {
  for (;;) {
    ++sink;
  }
}

static void on_message(const noc_envelope* envelope, const void* data) {
  (void)envelope;
  (void)data;
  crash(); /* in the handler */
  ++sink;
}

APART static void descend(unsigned depth) {
  volatile char room[1000];
  room[0] = 1;
  if (depth != 0) {
    descend(depth - 1); /* the recursion */
  }
  sink = room[0];
}

/* Takes all of the heap that there is, and gives its last block. */
APART static char* exhaust_heap(void) {
  char* last = NULL;
  for (char* block; (block = sbrk(4096)) != (char*)-1;) {
    last = block;
  }
  return last;
}

/* Calls descend(2) on the stack that ends at `top`. */
APART static void descend_on(const char* top) {
#ifdef __mips__
  __asm__ volatile("move $16, $sp\n addiu $sp, %0, -16\n li $4, 2\n jalr %1\n move $sp, $16"
                   :
                   : "r"(top), "r"(descend)
                   : "$2", "$3", "$4", "$16", "$31", "memory");
#else
  __asm__ volatile("mv s1, sp\n addi sp, %0, -16\n li a0, 2\n jalr %1\n mv sp, s1"
                   :
                   : "r"(top), "r"(descend)
                   : "a0", "a4", "a5", "s1", "ra", "memory");
#endif
}

APART static void use_other_stacks(void) {
  static _Alignas(16) char in_data[4096];
  _Alignas(16) char in_frame[4096];
  descend_on(in_data + sizeof in_data);
  descend_on(in_frame + sizeof in_frame);
  /* The heap then grows over a part of the RAM that the stack has used. */
  descend(20);
  char* const last = exhaust_heap();
  for (unsigned step = 0; step < 32; ++step) {
    descend_on((char*)((uintptr_t)(last + 4096 - 1024 * step) / 16 * 16));
  }
}

/* The last PE never gets its message, which has another tag. */
APART static void exchange(unsigned rank, unsigned count) {
  unsigned value = rank;
  noc_send((rank + 1) % count, rank + 2 == count ? 8 : 7, &value, sizeof value);
  noc_receive((int)((rank + count - 1) % count), 7, &value, sizeof value); /* the receive */
}

APART static void collect(unsigned kind) {
  int32_t values[2] = {0, 0};
  switch (kind) {
    case 0: noc_broadcast(values, 4, 1); break;
    case 1: noc_scatter(values, values, 4, 1); break;
    case 2: noc_gather(values, values, 4, 0); break;
    case 3: noc_reduce(values, values, 1, NOC_INT32, NOC_SUM, 0); break;
    case 4: noc_all_reduce(values, values, 1, NOC_INT32, NOC_SUM); break;
    default: break;
  }
}

int main(void) {
  if (noc_node() >= FIRST_COLLECTIVE) {
    collect(noc_node() - FIRST_COLLECTIVE);
    return 0;
  }
  switch (noc_node()) {
    case FIRST_CRASHER: with_large_frame(); break; /* the first call */
    case WILD_CALL: call_wildly((void (*)(void))0x100); break;
    case SMASHED_STACK: smash(); break;
    case DEEP_CRASH: even(2000); break;
    case FAILED_ASSERT: check(2); break;
    case EARLY_EXIT: give_up(); break;
    case RETURN_FROM_MAIN: return 4;
    case ENDLESS_LOOP: spin(); break;
    case CRASH_IN_HANDLER:
      noc_on_message(on_message);
      noc_send_async(noc_node(), 0, NULL, 0, NULL, NULL);
      spin();
      break;
    case ENDLESS_RECURSION: descend(UINT32_MAX); break;
    case OVERFLOW_INTO_HEAP:
      exhaust_heap();
      descend(10);
      break;
    case OTHER_STACKS: use_other_stacks(); break;
    case OVERFLOW_AFTER_DEEP_CALL:
      descend(20);
      exhaust_heap();
      descend(10);
      break;
    default: exchange(noc_rank(), noc_pe_count()); noc_barrier(); /* the barrier */
  }
  return 0;
}
