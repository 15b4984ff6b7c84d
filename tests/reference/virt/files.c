/* Prints what the semihosting calls for files answer, in a folder that holds in.txt. */

#include <semihost.h>
#include <stdio.h>
#include <string.h>

static char data[40000];

static void show(const char* name, long result) {
  printf("%s %ld", name, result);
  if (result < 0) {
    printf(" errno %d", sys_semihost_errno());
  }
  printf("\n");
}

static void make(const char* name, const char* text) {
  const int file = sys_semihost_open(name, 4);
  sys_semihost_write(file, text, strlen(text));
  sys_semihost_close(file);
}

static void show_content(const char* name) {
  const int file = sys_semihost_open(name, 0);
  const int bytes = 20 - (int)sys_semihost_read(file, data, 20);
  printf("%s holds '%.*s'\n", name, bytes, data);
  sys_semihost_close(file);
}

static void try_mode(int mode) {
  printf("mode %d\n", mode);
  sys_semihost_remove("a.txt");
  int file = sys_semihost_open("a.txt", mode);
  show("open a missing file", file < 0 ? file : sys_semihost_close(file));
  make("a.txt", "0123456789");
  file = sys_semihost_open("a.txt", mode);
  show("length", (int)sys_semihost_flen(file));
  show("unread", (int)sys_semihost_read(file, data, 4));
  show("seek", sys_semihost_seek(file, 8));
  /* QEMU 7.2 does not append, so there the position is at the end. */
  if (mode >= 8) {
    sys_semihost_seek(file, 10);
  }
  show("unwritten", (int)sys_semihost_write(file, "abc", 3));
  show("unread at the end", (int)sys_semihost_read(file, data, 4));
  show("length", (int)sys_semihost_flen(file));
  show("terminal", sys_semihost_istty(file));
  show("close", sys_semihost_close(file));
  show("close again", sys_semihost_close(file));
  show_content("a.txt");
}

int main(int count, char** arguments) {
  for (int index = 0; index < count; ++index) {
    printf("argument '%s'\n", arguments[index]);
  }
  for (int mode = 0; mode < 12; ++mode) {
    try_mode(mode);
  }
  show("mode 12", sys_semihost_open("a.txt", 12));
  show("rename", sys_semihost_rename("a.txt", "b.txt"));
  show("rename again", sys_semihost_rename("a.txt", "b.txt"));
  show_content("b.txt");
  show("remove", sys_semihost_remove("b.txt"));
  show("remove again", sys_semihost_remove("b.txt"));
  show("within a file", sys_semihost_open("in.txt/x", 0));
  show("is an error", sys_semihost_iserror(-5) != 0);
  show("is no error", sys_semihost_iserror(5));

  for (size_t index = 0; index < sizeof data; ++index) {
    data[index] = index % 251;
  }
  const int file = sys_semihost_open("long.bin", 6);
  show("long write", (int)sys_semihost_write(file, data, sizeof data));
  sys_semihost_seek(file, 7);
  show("long read", (int)sys_semihost_read(file, data, sizeof data));
  show("last byte", (unsigned char)data[sizeof data - 8]);
  sys_semihost_close(file);

  FILE* const in = fopen("in.txt", "r");
  FILE* const out = fopen("out.txt", "w");
  int number = 0;
  fscanf(in, "%d", &number);
  fprintf(out, "%d\n", 2 * number);
  fclose(out);
  return 7;
}
