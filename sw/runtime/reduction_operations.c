/* The operations that noc_reduce and noc_all_reduce have built in. */

#include "reduction.h"

/* Sets each left element to an expression of it, `a`, and of the right one, `b`. */
#define FOR_EACH(type, expression)                 \
  for (size_t index = 0; index < count; ++index) { \
    const type a = ((const type*)left)[index];     \
    const type b = ((const type*)right)[index];    \
    ((type*)left)[index] = (expression);           \
  }                                                \
  break

/* Integers are added and multiplied as `wrapping`, which has no sign and so cannot overflow. */
#define COMBINER(name, type, wrapping)                                                  \
  static void name(const reduction* how, void* left, const void* right, size_t count) { \
    switch (how->operation) {                                                           \
      case NOC_SUM: FOR_EACH(wrapping, a + b);                                          \
      case NOC_PRODUCT: FOR_EACH(wrapping, (a) * (b));                                  \
      case NOC_MIN: FOR_EACH(type, b < a ? b : a);                                      \
      default: FOR_EACH(type, b > a ? b : a);                                           \
    }                                                                                   \
  }

COMBINER(combine_int32, int32_t, uint32_t)
COMBINER(combine_uint32, uint32_t, uint32_t)
COMBINER(combine_int64, int64_t, uint64_t)
COMBINER(combine_uint64, uint64_t, uint64_t)
COMBINER(combine_float, float, float)
COMBINER(combine_double, double, double)

static void combine_bits(const reduction* how, void* left, const void* right, size_t count) {
  count *= how->element_bytes / sizeof(uint32_t);
  switch (how->operation) {
    case NOC_AND: FOR_EACH(uint32_t, (a) & (b));
    case NOC_OR: FOR_EACH(uint32_t, a | b);
    default: FOR_EACH(uint32_t, a ^ b);
  }
}

static noc_result reduce_numbers(const void* values, void* results, size_t count, noc_type type,
                                 noc_operation operation, unsigned root, bool for_all) {
  static const reduction by_type[] = {
      [NOC_INT32] = {.element_bytes = 4, .combine = combine_int32},
      [NOC_UINT32] = {.element_bytes = 4, .combine = combine_uint32},
      [NOC_INT64] = {.element_bytes = 8, .combine = combine_int64},
      [NOC_UINT64] = {.element_bytes = 8, .combine = combine_uint64},
      [NOC_FLOAT] = {.element_bytes = 4, .combine = combine_float},
      [NOC_DOUBLE] = {.element_bytes = 8, .combine = combine_double}};
  if ((unsigned)type > NOC_DOUBLE || (unsigned)operation > (type < NOC_FLOAT ? NOC_XOR : NOC_MAX)) {
    return NOC_BAD_OPERATION;
  }
  reduction how = by_type[type];
  how.kind = 1 + type * (NOC_XOR + 1) + operation;
  how.combine = operation >= NOC_AND ? combine_bits : how.combine;
  how.operation = operation;
  how.has_numbers = true;
  return noc_run_reduction(&how, values, results, count, root, for_all);
}

noc_result noc_reduce(const void* values, void* results, size_t count, noc_type type,
                      noc_operation operation, unsigned root) {
  return reduce_numbers(values, results, count, type, operation, root, false);
}

noc_result noc_all_reduce(const void* values, void* results, size_t count, noc_type type,
                          noc_operation operation) {
  return reduce_numbers(values, results, count, type, operation, 0, true);
}
