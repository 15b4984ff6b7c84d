/* Computes in floating point for several slices, through pointers that had to be relocated. */

#include "task.h"
#include "tests/firmware/float_state.h"

static double harmonic(unsigned terms) {
  double sum = 0;
  for (unsigned term = 1; term <= terms; ++term) {
    sum += 1.0 / term;
  }
  return sum;
}

static double (*volatile series)(unsigned) = harmonic;
static const char* volatile format = "%.12f\n";

int main(void) {
#ifdef __riscv_flen
  CHECK(READ_CSR(fcsr) == 0);
#endif
  check_floats_last(task_self() + 1, 5000);
  printf(format, series(100 * (task_self() + 1)));
  return 0;
}
