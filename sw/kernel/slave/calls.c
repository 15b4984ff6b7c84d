#include "calls.h"

#include <string.h>

#include "kernel.h"
#include "machine.h"

uintptr_t true_address(const task* owner, uintptr_t seen) {
  return seen - arch_page_as_seen(owner->page) + owner->page;
}

bool in_page(const task* owner, uintptr_t address, size_t bytes) {
  const uint32_t size = owner->given.page_bytes;
  return bytes <= size && address - owner->page <= size - bytes;
}

static void print(const char* text, size_t length) {
  for (size_t index = 0; index < length; ++index) {
    UART[0] = (uint8_t)text[index];
  }
}

/* Each line of the text gets the task's label. */
void log_line(const task* author, const char* text, size_t length) {
  const char* const label = (const char*)author->given.task.label;
  const char* const end = text + length;
  do {
    const char* const line_end = memchr(text, '\n', end - text);
    print(label, strlen(label));
    print(": ", 2);
    print(text, (line_end == NULL ? end : line_end) - text);
    print("\n", 1);
    text = line_end == NULL ? end : line_end + 1;
  } while (text != end);
}

static int log_for(const task* caller) {
  if (!in_page(caller, caller->call.first, caller->call.second)) {
    return TASK_BAD_ADDRESS;
  }
  log_line(caller, (const char*)caller->call.first, caller->call.second);
  return TASK_OK;
}

static int read_clock_for(const task* caller) {
  const uint64_t cycles = noc_cycles();
  if (!in_page(caller, caller->call.first, sizeof cycles)) {
    return TASK_BAD_ADDRESS;
  }
  memcpy((void*)caller->call.first, &cycles, sizeof cycles);
  return TASK_OK;
}

/* Gives the caller its result, or puts it into the state `wait` if the result is WAITS. */
static void settle(task* caller, int result, unsigned wait, unsigned detail) {
  if (result != WAITS) {
    arch_set_result(&caller->context, result);
    return;
  }
  leave_processor();
  set_state(caller, wait, detail);
}

void begin_call(task* caller, const arch_stop* call) {
  caller->call = *call;
  if (call->number == CALL_SEND || call->number == CALL_RECEIVE) {
    caller->call.second = true_address(caller, call->second);
  } else {
    caller->call.first = true_address(caller, call->first);
  }
  switch (call->number) {
    case CALL_SEND: settle(caller, try_send(caller), EVENT_WAITS_FOR_PIPE, call->first); break;
    case CALL_RECEIVE:
      settle(caller, begin_receive(caller), EVENT_WAITS_FOR_MESSAGE, call->first);
      break;
    case CALL_RECEIVE_FRAME:
      settle(caller, try_receive_frame(caller), EVENT_WAITS_FOR_VNI, 0);
      break;
    case CALL_SEND_FRAME: settle(caller, try_send_frame(caller), EVENT_WAITS_FOR_VNI, 0); break;
    case CALL_LOG: arch_set_result(&caller->context, log_for(caller)); break;
    case CALL_CLOCK: arch_set_result(&caller->context, read_clock_for(caller)); break;
    case CALL_EXIT:
      report_values(call->first, 0);
      set_state(caller, EVENT_EXITED, 0);
      stop_task(caller);
      break;
    default: arch_set_result(&caller->context, TASK_BAD_ADDRESS);
  }
}

void finish_call(task* caller, int result) {
  if (caller->state == EVENT_RUNNING) {
    caller->result = result;
  } else if (result != WAITS) {
    arch_set_result(&caller->context, result);
    make_ready(caller);
  }
}
