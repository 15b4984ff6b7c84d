/* The collectives that move data and leave it as it is. */

#include <string.h>

#include "collective.h"

void noc_find_place(tree_place* place, rank_span whole) {
  const unsigned rank = noc_rank();
  place->parent = rank;
  while (whole.leader != rank) {
    const rank_span other = split_span(&whole);
    if (other.first <= rank && rank < other.end) {
      place->parent = whole.leader;
      whole = other;
    }
  }
  place->own = whole;
  for (place->child_count = 0; whole.end - whole.first > 1;) {
    place->children[place->child_count++] = split_span(&whole);
  }
}

void noc_spread(collective* call, void* data) {
  tree_place place;
  noc_find_place(&place, (rank_span){0, noc_pe_count(), call->root});
  if (place.parent != place.own.leader) {
    noc_receive_block(call, place.parent, data, call->bytes);
  }
  for (unsigned child = 0; child < place.child_count; ++child) {
    noc_send_block(call, place.children[child].leader, data, call->bytes);
  }
}

noc_result noc_broadcast(void* data, size_t bytes, unsigned root) {
  if (root >= noc_pe_count()) {
    return NOC_NO_SUCH_NODE;
  }
  collective call = noc_begin_collective(COLLECTIVE_BROADCAST, root, bytes);
  noc_spread(&call, data);
  return call.result;
}

/* Scatter and gather cut the ranks into groups whose blocks fit in this room. Each group is a tree,
 * and the root deals with the leader of each. So short blocks take few steps, and long ones go
 * straight between the root and their PE. */
static _Alignas(8) uint8_t group_room[1024];

static rank_span group_of(const collective* call, unsigned rank) {
  const unsigned pes = noc_pe_count();
  const size_t fitting = call->bytes == 0 ? pes : sizeof group_room / call->bytes;
  const unsigned size = fitting == 0 ? 1 : (unsigned)fitting;
  const unsigned first = rank - rank % size;
  const unsigned end = first + size < pes ? first + size : pes;
  return (rank_span){first, end, first <= call->root && call->root < end ? call->root : first};
}

/* The blocks that a PE holds, from that of rank `first` on. */
typedef struct {
  uint8_t* start;
  unsigned first;
} held_blocks;

static uint8_t* block_of(const collective* call, held_blocks held, unsigned rank) {
  return held.start + (rank - held.first) * call->bytes;
}

/* Sends the blocks of a span to a rank, or receives them from it. */
static void transfer(collective* call, bool sends, unsigned rank, held_blocks held,
                     rank_span span) {
  uint8_t* const data = block_of(call, held, span.first);
  const size_t bytes = (span.end - span.first) * call->bytes;
  if (sends) {
    noc_send_block(call, rank, data, bytes);
  } else {
    noc_receive_block(call, rank, data, bytes);
  }
}

static void transfer_with_other_groups(collective* call, bool sends, held_blocks held) {
  for (unsigned rank = 0; rank < noc_pe_count();) {
    const rank_span group = group_of(call, rank);
    if (group.leader != call->root) {
      transfer(call, sends, group.leader, held, group);
    }
    rank = group.end;
  }
}

/* Finds the PE's place, in which the leader of a group has the root for its parent, and returns
 * where it keeps the blocks of its span. */
static held_blocks join_group(const collective* call, tree_place* place, void* all, void* mine) {
  const unsigned rank = noc_rank();
  noc_find_place(place, group_of(call, rank));
  place->parent = place->parent == rank ? call->root : place->parent;
  if (rank == call->root) {
    return (held_blocks){all, 0};
  }
  return (held_blocks){place->child_count == 0 ? mine : group_room, place->own.first};
}

static void copy_block(const collective* call, void* target, const void* source) {
  if (target != source && call->bytes != 0 && call->lack == NOC_OK) {
    memmove(target, source, call->bytes);
  }
}

noc_result noc_scatter(const void* all, void* mine, size_t bytes, unsigned root) {
  if (root >= noc_pe_count()) {
    return NOC_NO_SUCH_NODE;
  }
  collective call = noc_begin_collective(COLLECTIVE_SCATTER, root, bytes);
  tree_place place;
  const held_blocks held = join_group(&call, &place, (void*)all, mine);
  if (noc_rank() == root) {
    transfer_with_other_groups(&call, true, held);
  } else {
    transfer(&call, false, place.parent, held, place.own);
  }
  for (unsigned child = 0; child < place.child_count; ++child) {
    transfer(&call, true, place.children[child].leader, held, place.children[child]);
  }
  copy_block(&call, mine, block_of(&call, held, noc_rank()));
  return call.result;
}

noc_result noc_gather(const void* mine, void* all, size_t bytes, unsigned root) {
  if (root >= noc_pe_count()) {
    return NOC_NO_SUCH_NODE;
  }
  collective call = noc_begin_collective(COLLECTIVE_GATHER, root, bytes);
  tree_place place;
  const held_blocks held = join_group(&call, &place, all, (void*)mine);
  copy_block(&call, block_of(&call, held, noc_rank()), mine);
  for (unsigned child = place.child_count; child-- != 0;) {
    transfer(&call, false, place.children[child].leader, held, place.children[child]);
  }
  if (noc_rank() == root) {
    transfer_with_other_groups(&call, false, held);
  } else {
    transfer(&call, true, place.parent, held, place.own);
  }
  return call.result;
}
