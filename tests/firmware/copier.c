/* PE 0 drives the bus master of tests/own_program/copier.h, with a memory at 0xa0000000, while PE 1
 * sends it a message. It prints how long it polled its RAM for the master's write. */

#include "check.h"
#include "noc.h"

enum { TARGET, SOURCE, LENGTH, STATUS };
enum { BYTES = 150, COPIED = 1, FAILED = 2 };

#define COPIER ((volatile uint32_t*)0x60001000)
#define SHARED ((volatile uint8_t*)0xa0000003)

static volatile int status;
static volatile int has_message;

static void on_device(void) {
  if (COPIER[STATUS] != 0) {
    status = COPIER[STATUS];
    COPIER[STATUS] = 0;
  }
}

static void on_message(const noc_envelope* envelope, const void* data) {
  has_message = envelope->node == 1 && *(const char*)data == 'x';
}

static void start(volatile void* target, const volatile void* source) {
  status = 0;
  COPIER[TARGET] = (uintptr_t)target;
  COPIER[SOURCE] = (uintptr_t)source;
  COPIER[LENGTH] = BYTES;
}

int main(void) {
  if (noc_node() != 0) {
    noc_sleep(1500);
    return noc_send(0, 0, "x", 1);
  }
  static volatile uint8_t first[BYTES];
  static volatile uint8_t second[BYTES];
  noc_on_message(on_message);
  noc_on_device_interrupt(on_device);
  for (unsigned index = 0; index < BYTES; ++index) {
    first[index] = index;
  }
  start(SHARED, first);
  noc_wait_for(&status);
  CHECK(status == COPIED && SHARED[BYTES - 1] == BYTES && SHARED[BYTES] == 0);

  start(second, SHARED);
  unsigned polls = 0;
  while (second[0] == 0) {
    ++polls;
  }
  noc_wait_for(&status);
  for (unsigned index = 0; index < BYTES; ++index) {
    CHECK(second[index] == index + 2);
  }

  start((void*)0x90000000, first);
  noc_wait_for(&status);
  CHECK(status == FAILED);
  noc_wait_for(&has_message);
  printf("%u polls\n", polls);
  return 0;
}
