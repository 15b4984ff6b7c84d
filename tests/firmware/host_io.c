/* Uses the runtime's argv, stdin and files. It makes the file that its first argument names. */

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

int main(int count, char** arguments) {
  for (int index = 0; index < count; ++index) {
    printf("'%s' ", arguments[index]);
  }
  int sum = 0;
  for (int number = 0; scanf("%d", &number) == 1;) {
    sum += number;
  }
  printf("sum %d, end %d\n", sum, getchar() == EOF);
  FILE* file = count > 1 ? fopen(arguments[1], "w") : NULL;
  if (file == NULL) {
    return 0;
  }
  fputs("0123456789", file);
  fclose(file);
  file = fopen(arguments[1], "r+");
  fseek(file, -4, SEEK_END);
  fputs("ab", file);
  printf("at %ld, ", ftell(file));
  fclose(file);
  file = fopen(arguments[1], "a");
  fprintf(file, "%d", sum);
  fclose(file);
  const int again = open(arguments[1], O_WRONLY | O_CREAT | O_EXCL);
  printf("exists %d, ", again < 0 && errno == EEXIST);
  close(open("new", O_WRONLY | O_CREAT));
  const int renamed = rename("new", "newer");
  printf("renamed %d, removed %d\n", renamed, remove("newer"));
  return 0;
}
