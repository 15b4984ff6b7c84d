/* What picolibc asks of a board, in a task's page. */

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "calls.h"
#include "task.h"

/* The heap stops this far below the stack pointer. */
enum { TASK_STACK_ROOM_BYTES = 1024 };

extern char __heap_start[];

/* This makes the linker take our versions even where only the C library calls them. It drops the
 * table, and those that nothing calls. */
__attribute__((used)) static const void* const word_movers[] = {memcpy, memmove, memset};

static char line[160];
static unsigned line_length;

static void log_line(void) {
  kernel_call((uintptr_t)line, line_length, CALL_LOG);
  line_length = 0;
}

static int add_to_line(char character, FILE* stream) {
  (void)stream;
  if (character == '\n' || line_length == sizeof line) {
    log_line();
  }
  if (character != '\n') {
    line[line_length++] = character;
  }
  return (unsigned char)character;
}

static FILE log_stream = FDEV_SETUP_STREAM(add_to_line, NULL, NULL, _FDEV_SETUP_WRITE);
FILE* const stdin = &log_stream;
FILE* const stdout = &log_stream;
FILE* const stderr = &log_stream;

void task_exit(int code) {
  if (line_length != 0) {
    log_line();
  }
  for (;;) {
    kernel_call(code, 0, CALL_EXIT);
  }
}

void _exit(int status) { task_exit(status); }

void* sbrk(ptrdiff_t incr) {
  static char* heap_end = __heap_start;
  if (incr > (char*)__builtin_frame_address(0) - TASK_STACK_ROOM_BYTES - heap_end) {
    errno = ENOMEM;
    return (void*)-1;
  }
  heap_end += incr;
  return heap_end - incr;
}

/* abort() and assert() need these two, since they raise a signal. */
pid_t getpid(void) { return 1; }

int kill(pid_t process, int signal) {
  (void)process;
  task_exit(128 + signal);
}
