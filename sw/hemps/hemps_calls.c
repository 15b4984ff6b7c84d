/* The calls of include/api.h. They return nothing, so a failure ends the task with a message. */

#include <stdbool.h>

#include "include/api.h"
#include "task.h"

_Static_assert(sizeof(Message) == sizeof(task_message), "a Message is a task_message");

__attribute__((noreturn)) static void give_up(const char* why) {
  task_log(why);
  task_exit(1);
}

static void warn_once(bool* has_warned, const char* text) {
  if (!*has_warned) {
    task_log(text);
  }
  *has_warned = true;
}

void hemps_send(const void* message, int consumer) {
  static bool has_warned;
  switch (task_send(consumer, message)) {
    case TASK_OK: return;
    case TASK_ENDED: warn_once(&has_warned, "warning: Send to a task that has ended"); return;
    case TASK_TOO_LONG: give_up("Send: the message's length is not from 0 to MSG_SIZE");
    case TASK_NO_EDGE: give_up("Send: the target is not another task of this application");
    default: give_up("Send: the message lies outside the task's page");
  }
}

void hemps_receive(void* message, int producer) {
  switch (task_receive(producer, message)) {
    case TASK_OK: return;
    case TASK_ENDED: give_up("Receive: the source has ended, so this would wait for ever");
    case TASK_NO_EDGE: give_up("Receive: the source is not another task of this application");
    default: give_up("Receive: the message lies outside the task's page");
  }
}

void hemps_real_time(int period, int deadline, int execution) {
  static bool has_warned;
  (void)period;
  (void)deadline;
  (void)execution;
  warn_once(&has_warned, "warning: RealTime has no effect, since the scheduler is round-robin");
}

void hemps_use_peripheral(const void* message, int peripheral) {
  (void)message;
  (void)peripheral;
  give_up("SendIO and ReceiveIO need Memphis's peripherals, which nocvp does not have");
}

int hemps_tick(void) { return (int)task_clock(); }

extern const char _start[];
static uintptr_t stack_top;

/* Applications give Echo a number by mistake. HeMPS then prints what it finds, and goes on. */
int hemps_echo(const void* text) {
  const bool is_in_page = (uintptr_t)_start <= (uintptr_t)text && (uintptr_t)text < stack_top;
  task_log(is_in_page ? text : "warning: Echo of an address outside the task's page");
  return 0;
}

void hemps_exit(int code) { task_exit(code); }

/* HeMPS ignores what main returns, and many a main of its applications is void. The linker's
 * --wrap=main puts this function in front of it. */
int __real_main(void);

int __wrap_main(void) {
  stack_top = (uintptr_t)__builtin_frame_address(0);
  __real_main();
  return 0;
}
