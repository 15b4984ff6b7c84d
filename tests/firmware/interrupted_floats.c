/* A handler computes in floating point, in the middle of code that has every float register in use.
 */

#include "float_state.h"
#include "noc.h"

static volatile int handled;

static void on_message(const noc_envelope* envelope, const void* data) {
  (void)envelope;
  /* A third rounds up to nearest, and down in the mode of the code that is interrupted. */
  CHECK(*(const float*)data / 3 == 0x1.555556p-2F);
  ++handled;
}

int main(void) {
  if (noc_rank() == 0) {
    noc_on_message(on_message);
    check_floats_last(1, 10000);
    CHECK(handled == 1);
  } else {
    const float one = 1;
    noc_sleep(10000);
    noc_send(0, 0, &one, sizeof one);
  }
  return 0;
}
