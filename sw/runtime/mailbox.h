/* Messages that have come and wait to be received. Packets on different virtual channels can
 * overtake each other, so the mailbox also puts each sender's messages back in order.
 * Call everything here with interrupts off. */
#ifndef NOCVP_MAILBOX_H
#define NOCVP_MAILBOX_H

#include <stdbool.h>

#include "noc.h"

/* Collectives use the barrier's tag too. All PEs call them in one order, and the messages between
 * two PEs keep theirs, so each message meets the call that it is for. Only the barrier's messages
 * are empty, which tells them apart where a program breaks that order. */
enum { BARRIER_TAG = NOC_MAX_TAG + 1 };

typedef struct message {
  struct message* next;
  noc_envelope envelope;
  uint16_t sequence;
  uint16_t size_class;
  _Alignas(8) unsigned char data[];
} message;

/* The sequence numbers of the next messages to and from a node. */
typedef struct peer {
  struct peer* next;
  unsigned node;
  uint16_t sent;
  uint16_t received;
} peer;

peer* mailbox_peer(unsigned node);

/* NOC_ANY does not match the barrier's messages. */
bool envelope_matches(const noc_envelope* envelope, int node, int tag);

message* message_new(const noc_envelope* envelope, uint16_t sequence);
void message_free(message* used);

/* Takes over a message whose bytes have come. */
void mailbox_add(message* arrived);
/* Counts a message that came in its turn and went straight to its receiver. */
void mailbox_skip(unsigned node);

bool mailbox_has(int node, int tag);
/* Removes and returns the oldest message that matches, or returns null. */
message* mailbox_take(int node, int tag);

#endif
