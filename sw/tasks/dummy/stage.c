/* One of the five tasks of the dummy pipeline. They have the ids 1 to 5. */

#include <stdio.h>

#include "../common/packets.h"

enum { STAGES = 5 };

int main(void) {
  static packet current;
  const int32_t work = task_parameter("work", 0);
  const int32_t share = work / STAGES + (task_self() <= work % STAGES ? 1 : 0);
  const int next = task_output(0);
  unsigned packets = 0;
  uint32_t product = 1;
  while (receive_packet(task_input(0), &current) == TASK_OK) {
    const uint32_t factor = 2 * current.bytes + 1;
    for (int32_t done = 0; done < share; ++done) {
      product *= factor;
      __asm__ volatile("" : "+r"(product)); /* keeps the compiler from folding the loop */
    }
    ++packets;
    if (next >= 0 && send_packet(next, &current) != TASK_OK) {
      break;
    }
  }
  if (next < 0) {
    printf("%u packets, product %lu\n", packets, (unsigned long)product);
  }
  return 0;
}
