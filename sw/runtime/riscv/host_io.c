/* The console's input, files and arguments, by semihosting. The linker drops all that a program
 * does not call, and a program's own functions replace the weak ones. */

#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
  SYS_OPEN = 0x01,
  SYS_CLOSE = 0x02,
  SYS_WRITE = 0x05,
  SYS_READ = 0x06,
  SYS_SEEK = 0x0a,
  SYS_FLEN = 0x0c,
  SYS_REMOVE = 0x0e,
  SYS_RENAME = 0x0f,
  SYS_ERRNO = 0x13,
  SYS_GET_CMDLINE = 0x15,
};
enum { MODE_READ = 0, MODE_PLUS = 2, MODE_WRITE = 4, MODE_APPEND = 8 };
enum { HANDLES = 3 + 64, COMMAND_LINE_BYTES = 1024, MOST_ARGUMENTS = 63 };

/* Semihosting cannot tell a file's position. */
static struct {
  off_t position;
  bool appends;
} files[HANDLES];

__attribute__((always_inline)) static inline intptr_t semihost(uintptr_t operation, void* block) {
  register uintptr_t a0 __asm__("a0") = operation;
  register void* a1 __asm__("a1") = block;
  __asm__ volatile(
      ".option push\n .option norvc\n slli x0, x0, 31\n ebreak\n srai x0, x0, 7\n .option pop"
      : "+r"(a0)
      : "r"(a1)
      : "memory");
  return (intptr_t)a0;
}

static int fail(int error) {
  errno = error;
  return -1;
}

static intptr_t call(uintptr_t operation, uintptr_t* block) {
  const intptr_t result = semihost(operation, block);
  return result < 0 ? fail((int)semihost(SYS_ERRNO, NULL)) : result;
}

static int open_in_mode(const char* name, uintptr_t mode) {
  return (int)call(SYS_OPEN, (uintptr_t[]){(uintptr_t)name, mode, strlen(name)});
}

/* The parameters have names of our own, and the C library's headers have reserved ones. */
/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name) */

__attribute__((weak)) int close(int handle) { return (int)call(SYS_CLOSE, (uintptr_t[]){handle}); }

/* Semihosting has only the modes of fopen(), so an attempt to read tells whether a file exists. */
__attribute__((weak)) int open(const char* name, int flags, ...) {
  const bool creates = (flags & O_CREAT) != 0;
  const bool truncates = (flags & O_TRUNC) != 0;
  const bool appends = (flags & O_APPEND) != 0;
  const bool must_be_new = creates && (flags & O_EXCL) != 0;
  const uintptr_t plus = (flags & O_ACCMODE) == O_RDWR ? MODE_PLUS : 0;
  const uintptr_t as_it_is = (flags & O_ACCMODE) == O_RDONLY ? MODE_READ : MODE_READ | MODE_PLUS;
  const uintptr_t anew = (truncates ? MODE_WRITE : MODE_APPEND) | plus;
  int handle = -1;
  if (creates && !must_be_new && (truncates || appends)) {
    handle = open_in_mode(name, anew);
  } else {
    handle = open_in_mode(name, as_it_is);
    if (handle >= 0 && (must_be_new || truncates || appends)) {
      close(handle);
      handle = must_be_new ? fail(EEXIST) : open_in_mode(name, anew);
    } else if (handle < 0 && creates && errno == ENOENT) {
      handle = open_in_mode(name, appends ? anew : MODE_WRITE | MODE_PLUS);
    }
  }
  if (handle >= 0 && handle < HANDLES) {
    files[handle].position = 0;
    files[handle].appends = appends;
  }
  return handle;
}

__attribute__((weak)) off_t lseek(int handle, off_t offset, int origin) {
  if (handle < 0 || handle >= HANDLES) {
    return fail(EBADF);
  }
  off_t start = origin == SEEK_CUR ? files[handle].position : 0;
  if (origin == SEEK_END) {
    start = call(SYS_FLEN, (uintptr_t[]){handle});
  }
  if (start < 0 || call(SYS_SEEK, (uintptr_t[]){handle, start + offset}) < 0) {
    return -1;
  }
  files[handle].position = start + offset;
  return start + offset;
}

static ssize_t transfer(uintptr_t operation, int handle, const void* data, size_t bytes) {
  if (handle < 0 || handle >= HANDLES) {
    return fail(EBADF);
  }
  const ssize_t moved =
      (ssize_t)bytes - semihost(operation, (uintptr_t[]){handle, (uintptr_t)data, bytes});
  files[handle].position += moved;
  return moved;
}

__attribute__((weak)) ssize_t read(int handle, void* data, size_t bytes) {
  return transfer(SYS_READ, handle, data, bytes);
}

__attribute__((weak)) ssize_t write(int handle, const void* data, size_t bytes) {
  const ssize_t moved = transfer(SYS_WRITE, handle, data, bytes);
  if (moved > 0 && files[handle].appends) {
    lseek(handle, 0, SEEK_END);
  }
  return moved == 0 && bytes != 0 ? fail((int)semihost(SYS_ERRNO, NULL)) : moved;
}

__attribute__((weak)) int unlink(const char* name) {
  return (int)call(SYS_REMOVE, (uintptr_t[]){(uintptr_t)name, strlen(name)});
}

__attribute__((weak)) int rename(const char* from, const char* to) {
  return (int)call(SYS_RENAME,
                   (uintptr_t[]){(uintptr_t)from, strlen(from), (uintptr_t)to, strlen(to)});
}

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */

static int get_console_character(FILE* stream) {
  (void)stream;
  unsigned char character = 0;
  const bool has_one = semihost(SYS_READ, (uintptr_t[]){0, (uintptr_t)&character, 1}) == 0;
  return has_one ? character : _FDEV_EOF;
}

FILE machine_keyboard = FDEV_SETUP_STREAM(NULL, get_console_character, NULL, _FDEV_SETUP_READ);

int main(int count, char** arguments);

/* start.S comes here if the PE has arguments. This is in every program, after all other code, and
 * calls nothing that start.S does not, so it moves no code. */
__attribute__((section(".arguments.split"), noreturn)) void machine_run_with_arguments(void) {
  char line[COMMAND_LINE_BYTES];
  char* arguments[MOST_ARGUMENTS + 1];
  uintptr_t block[] = {(uintptr_t)line, sizeof line};
  const size_t bytes = semihost(SYS_GET_CMDLINE, block) == 0 ? block[1] : 0;
  line[bytes] = '\0';
  /* C lets the program's name be empty. */
  arguments[0] = &line[bytes];
  int count = 1;
  bool is_in_word = false;
  for (char* letter = line; letter != &line[bytes]; ++letter) {
    /* NOLINTNEXTLINE(clang-analyzer-core.UndefinedBinaryOperatorResult): the host has filled it. */
    const bool is_blank = *letter == ' ';
    if (is_blank) {
      *letter = '\0';
    } else if (!is_in_word && count < MOST_ARGUMENTS) {
      arguments[count++] = letter;
    }
    is_in_word = !is_blank;
  }
  arguments[count] = NULL;
  exit(main(count, arguments));
}
