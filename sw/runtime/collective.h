/* What the collectives share: the state of a call, the transfer of a block, and the tree. */
#ifndef NOCVP_COLLECTIVE_H
#define NOCVP_COLLECTIVE_H

#include "noc.h"

/* A reduction's kind is COLLECTIVE_REDUCE plus a number for its type and operation. */
enum { COLLECTIVE_BROADCAST, COLLECTIVE_SCATTER, COLLECTIVE_GATHER, COLLECTIVE_REDUCE };

typedef struct {
  uint16_t
      serial; /* counts the calls, so that what a failed one left behind passes for no other's */
  unsigned kind;
  unsigned root;
  size_t bytes; /* of the whole call on one PE; with the three above, it must be alike on all */
  /* The failure that has left this PE's data wrong. It travels on in the place of the data. */
  noc_result lack;
  noc_result result; /* the first failure of any kind */
} collective;

collective noc_begin_collective(unsigned kind, unsigned root, size_t bytes);

/* A block of any size goes from one rank to another. Both must call, even after a failure. */
void noc_send_block(collective* call, unsigned rank, const void* data, size_t bytes);
void noc_receive_block(collective* call, unsigned rank, void* data, size_t bytes);

/* The ranks from `first` up to `end`, of which `leader` acts for all. */
typedef struct {
  unsigned first;
  unsigned end;
  unsigned leader;
} rank_span;

/* The tree halves a span again and again. The half with the leader keeps it, and the other is led
 * by its first rank. So the spans are the same for any root, and the farthest message goes first.
 * This shrinks `span` to the leader's half, and returns the other. */
static inline rank_span split_span(rank_span* span) {
  const unsigned middle = span->first + (span->end - span->first + 1) / 2;
  if (span->leader < middle) {
    const rank_span upper = {middle, span->end, middle};
    span->end = middle;
    return upper;
  }
  const rank_span lower = {span->first, middle, span->first};
  span->first = middle;
  return lower;
}

/* Node ids have 16 bits. */
enum { MAX_TREE_DEPTH = 16 };

/* A PE's place in the tree. */
typedef struct {
  rank_span own;   /* the largest span that it leads */
  unsigned parent; /* its own rank at the top */
  unsigned child_count;
  rank_span children[MAX_TREE_DEPTH]; /* the largest first */
} tree_place;

void noc_find_place(tree_place* place, rank_span whole);

/* Broadcasts as a part of another call, whose failure it hands on. */
void noc_spread(collective* call, void* data);

#endif
