/* One of the five tasks of the beacon's pipeline. */

#include "task.h"

int main(void) {
  static task_message token = {1, {3}};
  const int32_t work = task_parameter("work", 0);
  const int before = task_input(0);
  do {
    uint32_t product = token.words[0];
    for (int32_t done = 0; done < work; ++done) {
      product *= 3;
      __asm__ volatile("" : "+r"(product)); /* keeps the compiler from folding the loop */
    }
    token.words[0] = product;
  } while (task_send(task_output(0), &token) == TASK_OK &&
           (before < 0 || task_receive(before, &token) == TASK_OK));
  return 0;
}
