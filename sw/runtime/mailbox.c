#include "mailbox.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { PEER_BUCKETS = 64, SIZE_CLASSES = 24, SMALLEST_BYTES = 32 };

static peer* peers[PEER_BUCKETS];
static message* unused[SIZE_CLASSES]; /* free lists; class n holds SMALLEST_BYTES << n bytes */
static message* early;                /* messages that overtook one that was sent earlier */
static message* ready;                /* messages that can be received, oldest first */
static message** ready_end = &ready;

/* Takes memory from sbrk, because an interrupt handler may not call malloc. */
static void* allocate(size_t bytes) {
  void* const memory = sbrk((ptrdiff_t)((bytes + 15) & ~15U));
  if (memory == (void*)-1) {
    puts("noc: no memory for a message that waits; receive sooner, or raise pe.memory_kib");
    _exit(EXIT_FAILURE);
  }
  return memory;
}

peer* mailbox_peer(unsigned node) {
  peer** const bucket = &peers[node % PEER_BUCKETS];
  for (peer* known = *bucket; known != NULL; known = known->next) {
    if (known->node == node) {
      return known;
    }
  }
  peer* const added = allocate(sizeof *added);
  *added = (peer){*bucket, node, 0, 0};
  *bucket = added;
  return added;
}

bool envelope_matches(const noc_envelope* envelope, int node, int tag) {
  return (node == NOC_ANY || envelope->node == (unsigned)node) &&
         (tag == NOC_ANY ? envelope->tag != BARRIER_TAG : envelope->tag == (unsigned)tag);
}

message* message_new(const noc_envelope* envelope, uint16_t sequence) {
  uint16_t size_class = 0;
  while ((size_t)SMALLEST_BYTES << size_class < envelope->bytes) {
    ++size_class;
  }
  message* fresh = unused[size_class];
  if (fresh == NULL) {
    fresh = allocate(sizeof *fresh + ((size_t)SMALLEST_BYTES << size_class));
  } else {
    unused[size_class] = fresh->next;
  }
  fresh->envelope = *envelope;
  fresh->sequence = sequence;
  fresh->size_class = size_class;
  return fresh;
}

void message_free(message* used) {
  used->next = unused[used->size_class];
  unused[used->size_class] = used;
}

static void release_in_order(peer* sender) {
  for (message** link = &early; *link != NULL;) {
    message* const candidate = *link;
    if (candidate->envelope.node != sender->node || candidate->sequence != sender->received) {
      link = &candidate->next;
      continue;
    }
    *link = candidate->next;
    candidate->next = NULL;
    *ready_end = candidate;
    ready_end = &candidate->next;
    ++sender->received;
    link = &early;
  }
}

void mailbox_add(message* arrived) {
  arrived->next = early;
  early = arrived;
  release_in_order(mailbox_peer(arrived->envelope.node));
}

void mailbox_skip(unsigned node) {
  peer* const sender = mailbox_peer(node);
  ++sender->received;
  release_in_order(sender);
}

static message** find(int node, int tag) {
  message** link = &ready;
  while (*link != NULL && !envelope_matches(&(*link)->envelope, node, tag)) {
    link = &(*link)->next;
  }
  return link;
}

bool mailbox_has(int node, int tag) { return *find(node, tag) != NULL; }

message* mailbox_take(int node, int tag) {
  message** const link = find(node, tag);
  message* const found = *link;
  if (found != NULL) {
    *link = found->next;
    ready_end = found->next == NULL ? link : ready_end;
  }
  return found;
}
