/* Reduces up the tree, a slice of the arrays at a time, so that it needs no memory of their size.
 */

#include "reduction.h"

#include <string.h>

static _Alignas(16) uint8_t slices[2][NOC_MAX_ELEMENT_BYTES];

/* Turns numbers from this PE's byte order to that of messages, or back. */
static void turn_numbers(const reduction* how, uint8_t* data, size_t bytes) {
  if (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ || !how->has_numbers) {
    return;
  }
  for (const uint8_t* const end = data + bytes; data != end; data += how->element_bytes) {
    for (uint8_t *low = data, *high = data + how->element_bytes - 1; low < high; ++low, --high) {
      const uint8_t kept = *low;
      *low = *high;
      *high = kept;
    }
  }
}

/* Returns the slice that combines those of all ranks that this PE leads. */
static uint8_t* combine_children(const reduction* how, collective* call, const tree_place* place,
                                 size_t count) {
  const size_t bytes = count * how->element_bytes;
  unsigned mine = 0;
  for (unsigned child = place->child_count; child-- != 0;) {
    const unsigned rank = place->children[child].leader;
    noc_receive_block(call, rank, slices[1 - mine], bytes);
    if (call->lack == NOC_OK && count != 0) {
      turn_numbers(how, slices[1 - mine], bytes);
      mine = rank < place->own.leader ? 1 - mine : mine;
      how->combine(how, slices[mine], slices[1 - mine], count);
    }
  }
  return slices[mine];
}

static void reduce_to_root(const reduction* how, collective* call, const uint8_t* values,
                           uint8_t* results) {
  tree_place place;
  noc_find_place(&place, (rank_span){0, noc_pe_count(), call->root});
  const size_t most = sizeof slices[0] - sizeof slices[0] % how->element_bytes;
  size_t done = 0;
  do {
    const size_t bytes = call->bytes - done < most ? call->bytes - done : most;
    if (bytes != 0) {
      memcpy(slices[0], values + done, bytes);
    }
    uint8_t* const slice = combine_children(how, call, &place, bytes / how->element_bytes);
    if (place.own.leader != call->root) {
      turn_numbers(how, slice, bytes);
      noc_send_block(call, place.parent, slice, bytes);
    } else if (call->lack == NOC_OK && bytes != 0) {
      memcpy(results + done, slice, bytes);
    }
    done += bytes;
  } while (done != call->bytes);
}

noc_result noc_run_reduction(const reduction* how, const void* values, void* results, size_t count,
                             unsigned root, bool for_all) {
  if (root >= noc_pe_count()) {
    return NOC_NO_SUCH_NODE;
  }
  if (how->element_bytes > NOC_MAX_ELEMENT_BYTES || count > UINT32_MAX / how->element_bytes) {
    return NOC_TOO_LONG;
  }
  collective call = noc_begin_collective(COLLECTIVE_REDUCE + 2 * how->kind + for_all, root,
                                         count * how->element_bytes);
  reduce_to_root(how, &call, values, results);
  if (for_all) {
    if (noc_rank() == root) {
      turn_numbers(how, results, call.bytes);
    }
    noc_spread(&call, results);
    if (noc_rank() == root || call.lack == NOC_OK) {
      turn_numbers(how, results, call.bytes);
    }
  }
  return call.result;
}

static void combine_as_user_says(const reduction* how, void* left, const void* right,
                                 size_t count) {
  how->users_combiner(left, right, count);
}

static noc_result reduce_with(const void* values, void* results, size_t count, size_t element_bytes,
                              noc_combiner combine, unsigned root, bool for_all) {
  const reduction how = {
      .element_bytes = element_bytes, .combine = combine_as_user_says, .users_combiner = combine};
  return combine == NULL || element_bytes == 0
             ? NOC_BAD_OPERATION
             : noc_run_reduction(&how, values, results, count, root, for_all);
}

noc_result noc_reduce_with(const void* values, void* results, size_t count, size_t element_bytes,
                           noc_combiner combine, unsigned root) {
  return reduce_with(values, results, count, element_bytes, combine, root, false);
}

noc_result noc_all_reduce_with(const void* values, void* results, size_t count,
                               size_t element_bytes, noc_combiner combine) {
  return reduce_with(values, results, count, element_bytes, combine, 0, true);
}
