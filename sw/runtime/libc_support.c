/* What picolibc asks of a board: a console, a heap and a way out. */

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "machine.h"

/* The heap stops this far below the stack pointer. */
enum { STACK_ROOM_BYTES = 2048 };

extern char __heap_start[];

/* This makes the linker take our versions even where only the C library calls them. It drops the
 * table, and those that nothing calls. */
__attribute__((used)) static const void* const word_movers[] = {memcpy, memmove, memset};

static int put_character(char character, FILE* stream) {
  (void)stream;
  UART[0] = (uint8_t)character;
  return (unsigned char)character;
}

static int get_character(FILE* stream) {
  (void)stream;
  return _FDEV_EOF;
}

static FILE console = FDEV_SETUP_STREAM(put_character, get_character, NULL, _FDEV_SETUP_RW);
#ifdef __mips__
FILE* const stdin = &console;
#else
extern FILE machine_keyboard; /* in riscv/host_io.c */
FILE* const stdin = &machine_keyboard;
#endif
FILE* const stdout = &console;
FILE* const stderr = &console;

/* Interrupt handlers take memory for messages from here too. */
void* sbrk(ptrdiff_t incr) {
  static char* heap_end = __heap_start;
  const bool were_on = interrupts_off();
  char* start = heap_end;
  if (incr > (char*)__builtin_frame_address(0) - STACK_ROOM_BYTES - heap_end) {
    errno = ENOMEM;
    start = (char*)-1;
  } else {
    heap_end += incr;
  }
  interrupts_restore(were_on);
  return start;
}

void _exit(int status) {
  /* The finisher takes 16 bits of the code, and a failure must not become 0. */
  const uint32_t failure = (status & 0xffff) != 0 ? (uint32_t)status : 1;
  for (;;) {
    *FINISHER = status == 0 ? 0x5555 : failure << 16 | 0x3333;
  }
}

/* abort() and assert() need these two, since they raise a signal. */
pid_t getpid(void) { return 1; }

int kill(pid_t process, int signal) {
  (void)process;
  _exit(128 + signal);
}
