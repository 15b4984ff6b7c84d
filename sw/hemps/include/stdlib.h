/* The helpers that HeMPS's and Memphis's applications find under this name, in the place of the C
 * library's. Each task's name is a macro here, so the few names of parameters are reserved ones. */
#ifndef NOCVP_HEMPS_STDLIB_H
#define NOCVP_HEMPS_STDLIB_H

#include <stddef.h>

#define FALSE 0
#define TRUE 1

/* Each of these three returns a buffer of its own, which its next call overwrites. They write a
 * number in decimal, as 0x and eight digits, and in ten-thousandths with four decimals. */
char* itoa(unsigned __number) __asm__("hemps_decimal");
char* itoh(unsigned __number) __asm__("hemps_hexadecimal");
char* fixetoa(int __number) __asm__("hemps_fixed_point");

/* Steps a 16-bit shift register once from the seed, and returns that modulo the range, plus the
 * least value. */
int rand(int __seed, int __least, int __range) __asm__("hemps_random");

int abs(int __number) __asm__("hemps_magnitude");
int add(int __left, int __right) __asm__("hemps_add");
int sub(int __left, int __right) __asm__("hemps_subtract");
int strlen(const char* __text) __asm__("hemps_length");
char* strcpy(char* __target, const char* __source) __asm__("hemps_copy_text");
void* memset(void* __target, int __value, size_t __bytes);

#endif
