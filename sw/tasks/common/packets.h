/* A network packet between two tasks. It takes as many messages as it needs; the first begins with
 * its length. */
#ifndef NOCVP_PACKETS_H
#define NOCVP_PACKETS_H

#include "task.h"

enum { PACKET_MAX_BYTES = 2044 };

typedef struct {
  uint32_t bytes;
  uint8_t data[PACKET_MAX_BYTES];
} packet;

/* These return TASK_OK, or the failure of task_send or task_receive. */
int send_packet(int consumer, const packet* sent);
int receive_packet(int producer, packet* received);

#endif
