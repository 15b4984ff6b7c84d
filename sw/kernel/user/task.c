#include "task.h"

#include <stdlib.h>
#include <string.h>

#include "calls.h"
#include "hw/tasks/task_registers.h"

int main(void);
void __libc_init_array(void);

static const struct TaskDescription* description;

/* The kernel has cleared the page, and put the description above the stack. */
void task_start(const struct TaskDescription* given) {
  description = given;
  __libc_init_array();
  exit(main());
}

static const uint32_t* inputs(void) { return (const uint32_t*)(description + 1); }
static const uint32_t* outputs(void) { return inputs() + description->input_count; }
static const uint32_t* values(void) { return outputs() + description->output_count; }

/* Looks among the `count` names from number `first` on. Returns the place of `wanted` among them,
 * or TASK_NO_EDGE. */
static int find_name(const char* wanted, unsigned first, unsigned count) {
  const char* name = (const char*)(values() + description->parameter_count);
  for (unsigned index = 0; index < first + count; ++index, name += strlen(name) + 1) {
    if (index >= first && strcmp(name, wanted) == 0) {
      return (int)(index - first);
    }
  }
  return TASK_NO_EDGE;
}

int task_self(void) { return (int)description->self; }
int task_find(const char* name) { return find_name(name, 0, description->task_count); }

int task_input(unsigned index) {
  return index < description->input_count ? (int)inputs()[index] : TASK_NO_EDGE;
}

int task_output(unsigned index) {
  return index < description->output_count ? (int)outputs()[index] : TASK_NO_EDGE;
}

int32_t task_parameter(const char* name, int32_t otherwise) {
  const int index = find_name(name, description->task_count, description->parameter_count);
  return index < 0 ? otherwise : (int32_t)values()[index];
}

int task_send(int consumer, const task_message* message) {
  return kernel_call(consumer, (uintptr_t)message, CALL_SEND);
}

int task_receive(int producer, task_message* message) {
  return kernel_call(producer, (uintptr_t)message, CALL_RECEIVE);
}

int task_receive_frame(void* frame, size_t capacity) {
  return kernel_call((uintptr_t)frame, capacity, CALL_RECEIVE_FRAME);
}

int task_send_frame(const void* frame, size_t bytes) {
  return kernel_call((uintptr_t)frame, bytes, CALL_SEND_FRAME);
}

void task_log(const char* line) { kernel_call((uintptr_t)line, strlen(line), CALL_LOG); }

uint64_t task_clock(void) {
  uint64_t cycles = 0;
  kernel_call((uintptr_t)&cycles, 0, CALL_CLOCK);
  return cycles;
}
