/* The helper routines that the compiler calls. Its own libgcc is built for a later MIPS. */

#include <stdint.h>

static uint64_t divide(uint64_t dividend, uint64_t divisor, uint64_t* remainder) {
  if ((dividend | divisor) >> 32 == 0) {
    *remainder = (uint32_t)dividend % (uint32_t)divisor;
    return (uint32_t)dividend / (uint32_t)divisor;
  }
  uint64_t rest = 0;
  for (unsigned step = 0; step < 64; ++step) {
    const uint64_t carry = rest >> 63;
    rest = rest << 1 | dividend >> 63;
    dividend <<= 1;
    if (carry != 0 || rest >= divisor) {
      rest -= divisor;
      dividend |= 1;
    }
  }
  *remainder = rest;
  return dividend;
}

uint64_t __udivdi3(uint64_t dividend, uint64_t divisor) {
  uint64_t remainder;
  return divide(dividend, divisor, &remainder);
}

uint64_t __umoddi3(uint64_t dividend, uint64_t divisor) {
  uint64_t remainder;
  divide(dividend, divisor, &remainder);
  return remainder;
}

static uint64_t magnitude(int64_t value) { return value < 0 ? -(uint64_t)value : (uint64_t)value; }

int64_t __divdi3(int64_t dividend, int64_t divisor) {
  const uint64_t quotient = __udivdi3(magnitude(dividend), magnitude(divisor));
  return (int64_t)((dividend < 0) == (divisor < 0) ? quotient : -quotient);
}

int64_t __moddi3(int64_t dividend, int64_t divisor) {
  const uint64_t remainder = __umoddi3(magnitude(dividend), magnitude(divisor));
  return (int64_t)(dividend < 0 ? -remainder : remainder);
}

int __ctzsi2(uint32_t value) {
  int zeros = 0;
  for (; zeros < 32 && value % 2 == 0; value /= 2) {
    ++zeros;
  }
  return zeros;
}

int __ctzdi2(uint64_t value) {
  return (uint32_t)value != 0 ? __ctzsi2(value) : 32 + __ctzsi2(value >> 32);
}

uint32_t __bswapsi2(uint32_t value) {
  const volatile uint32_t middle = (value << 8 & 0xff0000) | (value >> 8 & 0xff00);
  return value << 24 | middle | value >> 24;
}

uint64_t __bswapdi2(uint64_t value) {
  return (uint64_t)__bswapsi2(value) << 32 | __bswapsi2(value >> 32);
}

int __clzsi2(uint32_t value) {
  int zeros = 32;
  for (; value != 0; value /= 2) {
    --zeros;
  }
  return zeros;
}

int __clzdi2(uint64_t value) {
  return value >> 32 != 0 ? __clzsi2(value >> 32) : 32 + __clzsi2(value);
}

int __popcountsi2(uint32_t value) {
  int ones = 0;
  for (; value != 0; value /= 2) {
    ones += (int)(value % 2);
  }
  return ones;
}

int __popcountdi2(uint64_t value) { return __popcountsi2(value) + __popcountsi2(value >> 32); }

/* Code built with -Os calls these. They are built with -O2, so they do not call themselves. */
uint64_t __ashldi3(uint64_t value, int places) { return value << places; }
uint64_t __lshrdi3(uint64_t value, int places) { return value >> places; }
int64_t __ashrdi3(int64_t value, int places) { return value >> places; }
