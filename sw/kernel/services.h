/* The packets between the master and the slaves. Those between two PEs arrive in order. */
#ifndef NOCVP_SERVICES_H
#define NOCVP_SERVICES_H

#include <stddef.h>
#include <stdint.h>

#include "hw/tasks/task_registers.h"
#include "machine.h"
#include "noc.h"
#include "task.h"

/* A packet's tag names its service. Packets name tasks by their ids in the repository. */
typedef enum {
  /* The master sends these to a slave. */
  SERVICE_ALLOCATE,      /* carries an allocation */
  SERVICE_CODE,          /* carries words for the task's page; value: their offset in it */
  SERVICE_RELOCATE,      /* carries relocations, once the task's code is there */
  SERVICE_LOADED,        /* ends the loading; value: the top of the stack, as an offset */
  SERVICE_START,         /* carries the node of each task of the application */
  SERVICE_CONSUMER_GONE, /* a consumer of the task has stopped; value: that consumer */
  SERVICE_SHUT_DOWN,
  /* A slave sends these to the master. */
  SERVICE_ACKNOWLEDGE,
  SERVICE_STOPPED, /* the task will receive no more */
  SERVICE_ENDED,   /* the task has ended, and its page is free */
  /* Slaves send these to each other. `task` is the task that the packet is for, and `value` is the
   * task at the other end. */
  SERVICE_REQUEST,
  SERVICE_DELIVER,
  SERVICE_NO_MORE
} service;

typedef struct {
  uint32_t page;
  uint32_t page_bytes;
  uint32_t slice_cycles;
  uint32_t first_task; /* the id of the first task of its application */
  struct RepositoryTask task;
} allocation;

typedef struct {
  uint32_t task;
  uint32_t value;
  /* With the NI's header and Hermes's envelope, these make up HeMPS's service header of 13 flits.
   */
  uint32_t unused[6];
  union {
    uint32_t words[TASK_MESSAGE_WORDS];
    allocation allocation;
  };
} service_packet;

static inline void send_service(unsigned node, service tag, const service_packet* packet,
                                size_t words) {
  noc_send(node, tag, packet, offsetof(service_packet, words) + 4 * words);
}

static inline void send_notice(unsigned node, service tag, unsigned task, unsigned value) {
  static service_packet notice;
  notice.task = task;
  notice.value = value;
  send_service(node, tag, &notice, 0);
}

static inline uint64_t task_set(const uint32_t words[2]) {
  return (uint64_t)words[1] << 32 | words[0];
}

static inline uintptr_t page_address(unsigned page, uint32_t page_bytes) {
  return RAM_BASE + KERNEL_PAGE_BYTES + page * page_bytes;
}

#endif
