/* A reduction with any operation. */
#ifndef NOCVP_REDUCTION_H
#define NOCVP_REDUCTION_H

#include "collective.h"

typedef struct reduction {
  unsigned kind;
  size_t element_bytes;
  void (*combine)(const struct reduction* self, void* left, const void* right, size_t count);
  noc_combiner users_combiner;
  noc_operation operation;
  bool has_numbers; /* the elements are numbers, which travel little-endian */
} reduction;

noc_result noc_run_reduction(const reduction* how, const void* values, void* results, size_t count,
                             unsigned root, bool for_all);

#endif
