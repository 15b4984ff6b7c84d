#include "task.h"

int main(void) {
  for (int number = 1; number <= task_parameter("count", 0); ++number) {
    const task_message message = {1, {number * number}};
    task_send(task_find("sum"), &message);
  }
  return 0;
}
