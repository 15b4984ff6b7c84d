/* The helpers of include/stdlib.h, under the names that it gives the linker. */

#include <string.h>

/* Writes at least `least` digits in front of `end`, and returns the first. */
static char* put_digits(char* end, unsigned number, unsigned base, int least) {
  for (; number != 0 || least > 0; number /= base, --least) {
    *--end = "0123456789abcdef"[number % base];
  }
  return end;
}

char* hemps_decimal(unsigned number) {
  static char text[11];
  return put_digits(text + 10, number, 10, 1);
}

char* hemps_hexadecimal(unsigned number) {
  static char text[11] = "0x";
  put_digits(text + 10, number, 16, 8);
  return text;
}

int hemps_magnitude(int number) { return (int)(number < 0 ? -(unsigned)number : (unsigned)number); }

char* hemps_fixed_point(int number) {
  static char text[13];
  if (number == 0) {
    return put_digits(text + 12, 0, 10, 1);
  }
  const unsigned magnitude = hemps_magnitude(number);
  char* start = put_digits(text + 12, magnitude % 10000, 10, 4);
  *--start = '.';
  start = put_digits(start, magnitude / 10000, 10, 1);
  if (number < 0) {
    *--start = '-';
  }
  return start;
}

int hemps_random(int seed, int least, int range) {
  const int taps = 0xb400;
  return (seed % 2 == 0 ? seed >> 1 : seed >> 1 ^ taps) % range + least;
}

int hemps_add(int left, int right) { return (int)((unsigned)left + (unsigned)right); }
int hemps_subtract(int left, int right) { return (int)((unsigned)left - (unsigned)right); }
int hemps_length(const char* text) { return (int)strlen(text); }

char* hemps_copy_text(char* target, const char* source) {
  return memmove(target, source, strlen(source) + 1);
}
