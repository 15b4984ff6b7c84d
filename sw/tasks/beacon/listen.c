/* The beacon's listening task: it takes each frame out of the VNI, and discards it. */

#include "task.h"

int main(void) {
  static uint8_t header[14];
  while (task_receive_frame(header, sizeof header) >= 0) {
  }
  return 0;
}
