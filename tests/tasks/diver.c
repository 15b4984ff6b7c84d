/* Takes `depth` KiB of its stack after a wait, and then stores to `address` unless that is 0. The
 * tests find a line by the comment at its end. */

#include "task.h"

static volatile int sink;

__attribute__((noipa)) static void dive(int depth, uintptr_t address) {
  volatile char room[1000];
  room[0] = 1;
  if (depth != 0) {
    dive(depth - 1, address); /* the recursion */
  } else if (address != 0) {
    *(volatile int*)address = 1; /* the store */
  }
  sink = room[0];
}

int main(void) {
  while (task_clock() < (unsigned)task_parameter("first_cycle", 0)) {
    dive(1, 0);
  }
  dive(task_parameter("depth", 0), task_parameter("address", 0)); /* the first call */
  return 0;
}
