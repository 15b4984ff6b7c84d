/* The messages that collectives are made of. They have the tag that programs cannot use. */
#ifndef NOCVP_MESSAGES_H
#define NOCVP_MESSAGES_H

#include "noc.h"

noc_result noc_send_reserved(unsigned node, const void* data, size_t bytes);

/* `*bytes` gives the capacity, and gets the length as sent. Returns false once the node is known to
 * be unreachable. Call it with interrupts off; `were_on` lets them in while it waits. */
bool noc_receive_reserved(unsigned node, void* buffer, size_t* bytes, bool were_on);

/* Works like noc_receive, but takes no message of a collective for one of the barrier. */
noc_envelope noc_receive_in_barrier(int node, int tag, void* buffer, size_t capacity);

#endif
