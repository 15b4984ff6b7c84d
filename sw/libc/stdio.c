#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

int putchar(int character) { return stdout->put((char)character, stdout); }

int puts(const char* line) { return printf("%s\n", line); }

typedef struct {
  bool to_the_left;
  bool with_zeros;
  bool with_base;
  const char* plus;
  int width;
  int precision; /* negative if the format gives no precision */
  int bits;
} field;

static int put_repeated(char character, int count) {
  for (int place = 0; place < count; ++place) {
    putchar(character);
  }
  return count > 0 ? count : 0;
}

static int put_text(const char* text, int length) {
  for (int index = 0; index < length; ++index) {
    putchar(text[index]);
  }
  return length;
}

static int put_field(const field* form, const char* sign, int zeros, const char* text, int length) {
  const int room = form->width - (int)strlen(sign) - (zeros > 0 ? zeros : 0) - length;
  int written = put_repeated(' ', form->to_the_left ? 0 : room);
  written += put_text(sign, (int)strlen(sign));
  written += put_repeated('0', zeros);
  written += put_text(text, length);
  return written + put_repeated(' ', form->to_the_left ? room : 0);
}

static int put_number(const field* form, const char* sign, uint64_t value, char conversion) {
  const unsigned other_base = conversion == 'o' ? 8 : 16;
  const unsigned base = conversion == 'u' ? 10 : other_base;
  char digits[24];
  char* first = digits + sizeof digits;
  for (; value != 0; value /= base) {
    *--first = (conversion == 'X' ? "0123456789ABCDEF" : "0123456789abcdef")[value % base];
  }
  if (base == 8 && form->with_base) {
    *--first = '0';
  }
  const int length = digits + sizeof digits - first;
  const int filled = form->with_zeros && !form->to_the_left ? form->width - (int)strlen(sign) : 1;
  const int least = filled > 1 ? filled : 1;
  return put_field(form, sign, (form->precision < 0 ? least : form->precision) - length, first,
                   length);
}

static int put_whole(const field* form, char conversion, va_list* arguments) {
  const uint64_t given =
      form->bits == 64 ? va_arg(*arguments, uint64_t) : va_arg(*arguments, unsigned);
  const uint64_t mask = UINT64_MAX >> (64 - form->bits);
  const uint64_t value = given & mask;
  if (conversion == 'd' || conversion == 'i') {
    const bool is_negative = value > mask / 2;
    return put_number(form, is_negative ? "-" : form->plus, is_negative ? -value & mask : value,
                      'u');
  }
  const char* const prefix = conversion == 'X' ? "0X" : "0x";
  const bool is_hex = conversion == 'x' || conversion == 'X';
  return put_number(form,
                    conversion == 'p' || (is_hex && form->with_base && value != 0) ? prefix : "",
                    value, conversion);
}

static bool is_one_of(const char* letters, char letter) {
  while (*letters != 0 && *letters != letter) {
    letters++;
  }
  return *letters != 0;
}

static int put_argument(const field* form, char conversion, va_list* arguments) {
  if (is_one_of("diuoxXp", conversion)) {
    return put_whole(form, conversion, arguments);
  }
  if (is_one_of("aAeEfFgG", conversion)) {
    (void)va_arg(*arguments, uint64_t);
    return put_field(form, "", 0, "(float)", 7);
  }
  if (conversion == 's') {
    const char* const text = va_arg(*arguments, const char*);
    int length = 0;
    while (length != form->precision && text[length] != 0) {
      ++length;
    }
    return put_field(form, "", 0, text, length);
  }
  const char character = (char)(conversion == 'c' ? va_arg(*arguments, int) : conversion);
  return put_field(form, "", 0, &character, 1);
}

static const char* read_count(const char* format, int* count, va_list* arguments) {
  if (*format == '*') {
    *count = va_arg(*arguments, int);
    return format + 1;
  }
  for (*count = 0; *format >= '0' && *format <= '9'; ++format) {
    *count = 10 * *count + *format - '0';
  }
  return format;
}

static const char* read_field(const char* format, field* form, va_list* arguments) {
  for (; is_one_of("-0#+ ", *format); ++format) {
    form->to_the_left |= *format == '-';
    form->with_zeros |= *format == '0';
    form->with_base |= *format == '#';
    if (*format == '+' || (*format == ' ' && *form->plus == 0)) {
      form->plus = *format == '+' ? "+" : " ";
    }
  }
  format = read_count(format, &form->width, arguments);
  form->to_the_left |= form->width < 0;
  form->width = form->width < 0 ? -form->width : form->width;
  if (*format == '.') {
    format = read_count(format + 1, &form->precision, arguments);
  }
  for (; is_one_of("hljzt", *format); ++format) {
    if (*format == 'h') {
      form->bits = form->bits == 16 ? 8 : 16;
    } else if (*format == 'j' || (*format == 'l' && format[1] == 'l')) {
      form->bits = 64;
    }
  }
  return format;
}

int printf(const char* format, ...) {
  va_list arguments;
  va_start(arguments, format);
  int written = 0;
  for (; *format != 0; ++format) {
    if (*format != '%') {
      written += put_text(format, 1);
      continue;
    }
    field form = {.plus = "", .precision = -1, .bits = 32};
    format = read_field(format + 1, &form, &arguments);
    if (*format == 0) {
      break;
    }
    written += put_argument(&form, *format, &arguments);
  }
  va_end(arguments);
  return written;
}
