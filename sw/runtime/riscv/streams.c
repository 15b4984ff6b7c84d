/* C closes all streams at exit, but picolibc keeps no list of them, so this fopen does. Only a
 * program that calls fopen links this file. */

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>

/* Semihosting has no more handles. */
enum { MOST_STREAMS = 64 };

static FILE* streams[MOST_STREAMS];
static int (*close_in_library)(FILE*);

/* Returns MOST_STREAMS if the list lacks it. */
static unsigned place_of(const FILE* stream) {
  unsigned place = 0;
  while (place < MOST_STREAMS && streams[place] != stream) {
    ++place;
  }
  return place;
}

static int forget_and_close(FILE* stream) {
  streams[place_of(stream)] = NULL;
  return close_in_library(stream);
}

static void remember(FILE* stream) {
  const unsigned place = place_of(NULL);
  if (place < MOST_STREAMS) {
    struct __file_close* const closable = (struct __file_close*)stream;
    streams[place] = stream;
    close_in_library = closable->close;
    closable->close = forget_and_close;
  }
}

/* With this priority it runs after the program's own destructors, which may still write. */
__attribute__((destructor(101))) static void close_streams(void) {
  for (unsigned place = 0; place < MOST_STREAMS; ++place) {
    if (streams[place] != NULL) {
      fclose(streams[place]);
    }
  }
}

FILE* fopen(const char* path, const char* mode) {
  int flags = strchr(mode, 'x') != NULL ? O_CREAT | O_EXCL : O_CREAT;
  switch (mode[0]) {
    case 'r': flags = O_RDONLY; break;
    case 'w': flags |= O_WRONLY | O_TRUNC; break;
    case 'a': flags |= O_WRONLY | O_APPEND; break;
    default: errno = EINVAL; return NULL;
  }
  if (strchr(mode, '+') != NULL) {
    flags = (flags & ~O_ACCMODE) | O_RDWR;
  }
  const int handle = open(path, flags, 0666);
  FILE* const stream = handle < 0 ? NULL : fdopen(handle, mode);
  if (stream != NULL) {
    remember(stream);
  }
  return stream;
}
