/* Leaves one stream open, to which a handler of atexit adds, and closes another. */

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "check.h"

static FILE* left_open;

static void write_end(void) { fputs("end", left_open); }

int main(void) {
  atexit(write_end);
  for (int turn = 0; turn < 70; ++turn) {
    FILE* const closed = fopen("closed", turn == 0 ? "wx" : "a");
    CHECK(closed != NULL && fputc('c', closed) == 'c' && fclose(closed) == 0);
  }
  CHECK(fopen("closed", "wx") == NULL && errno == EEXIST);
  CHECK(fopen("absent", "r+") == NULL && errno == ENOENT);
  left_open = fopen("open", "w");
  for (int line = 0; line < 200; ++line) {
    fputs("line\n", left_open);
  }
  return 0;
}
