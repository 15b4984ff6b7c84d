#include <stdio.h>

#include "task.h"

int main(void) {
  unsigned sum = 0;
  for (task_message message; task_receive(task_input(0), &message) == TASK_OK;) {
    sum += message.words[0];
  }
  printf("%u\n", sum);
  return 0;
}
