

#include "master.h"

slave* slaves;
placement* placements;

static struct RepositoryTask entries[APPLICATION_MAX_TASKS];

static bool has_free_page(const slave* candidate) {
  return candidate->used_pages != (1U << repository.pages) - 1;
}

void free_page(unsigned id) {
  slaves[placements[id].slave].used_pages &= ~(1U << placements[id].page);
}

/* Returns the suitable slave that is nearest to the task's first placed neighbour in the graph, or
 * else to the master. The lowest index wins a tie. REPOSITORY_ANY_SLAVE means that none suits. */
static unsigned nearest_slave(unsigned first_task, unsigned index, uint64_t placed) {
  const uint64_t neighbours =
      (task_set(entries[index].inputs) | task_set(entries[index].outputs)) & placed;
  const unsigned origin = neighbours == 0
                              ? repository.slave_count
                              : placements[first_task + __builtin_ctzll(neighbours)].slave;
  unsigned nearest = REPOSITORY_ANY_SLAVE;
  unsigned fewest_hops = UINT32_MAX;
  for (unsigned each = 0; each < repository.slave_count; ++each) {
    if (has_free_page(&slaves[each]) && slaves[each].vni >= entries[index].vni) {
      const unsigned hops = each == origin ? 0 : 1 + hops_between(origin, each);
      nearest = hops < fewest_hops ? each : nearest;
      fewest_hops = hops < fewest_hops ? hops : fewest_hops;
    }
  }
  return nearest;
}

static bool place(unsigned first_task, unsigned index, uint64_t placed) {
  const unsigned chosen = entries[index].slave == REPOSITORY_ANY_SLAVE
                              ? nearest_slave(first_task, index, placed)
                              : entries[index].slave;
  if (chosen == REPOSITORY_ANY_SLAVE || !has_free_page(&slaves[chosen])) {
    return false;
  }
  const unsigned page = __builtin_ctz(~(unsigned)slaves[chosen].used_pages);
  slaves[chosen].used_pages |= 1U << page;
  placements[first_task + index] =
      (placement){(uint16_t)chosen, (uint16_t)first_task, (uint8_t)page, false};
  return true;
}

/* The tasks with the least choice of slaves are placed first, so an application that can fit
 * does. */
static unsigned urgency(const struct RepositoryTask* entry) {
  return entry->slave == REPOSITORY_ANY_SLAVE ? entry->vni : VNI_RECEIVES + 1;
}

bool map_application(const struct RepositoryApplication* application) {
  for (unsigned index = 0; index < application->task_count; ++index) {
    read_task(application->first_task + index, &entries[index]);
  }
  uint64_t placed = 0;
  bool fits = true;
  for (unsigned round = VNI_RECEIVES + 2; round-- != 0;) {
    for (unsigned index = 0; fits && index < application->task_count; ++index) {
      if (urgency(&entries[index]) == round) {
        fits = place(application->first_task, index, placed);
        placed |= (uint64_t)fits << index;
      }
    }
  }
  for (; !fits && placed != 0; placed &= placed - 1) {
    free_page(application->first_task + __builtin_ctzll(placed));
  }
  return fits;
}
