/* The master: it admits applications, maps their tasks, and streams them to the slaves. */
#ifndef NOCVP_MASTER_H
#define NOCVP_MASTER_H

#include <stdbool.h>

#include "sw/kernel/services.h"

typedef struct {
  uint16_t node;
  uint16_t vni;
  uint16_t used_pages; /* a bit for each page, set if a task has it */
} slave;

typedef struct {
  uint16_t slave;
  uint16_t first_task; /* the id of the first task of its application */
  uint8_t page;
  bool has_ended;
} placement;

/* These are in repository.c. */
extern struct RepositoryHeader repository;
/* Reads element `index` of the array at offset `at`. */
void read_repository(void* element, size_t bytes, uint32_t at, unsigned index);
void read_task(unsigned id, struct RepositoryTask* entry);
/* The index after the last slave's stands for the master. */
unsigned hops_between(unsigned from_slave, unsigned to_slave);
void stream_task(unsigned id);

/* These are in mapper.c. */
extern slave* slaves;
extern placement* placements; /* where each task runs, by its id */
/* Gives each task a page, or returns false and changes nothing. */
bool map_application(const struct RepositoryApplication* application);
void free_page(unsigned id);

static inline unsigned node_of(unsigned id) { return slaves[placements[id].slave].node; }

#endif
