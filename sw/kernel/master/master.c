#include "master.h"

#include <stdio.h>
#include <stdlib.h>

#include "machine.h"

static unsigned unacknowledged_tasks;
static unsigned live_tasks;

/* Tells a stopped task's producers, which must not wait for it to empty their pipes. */
static void on_stopped(unsigned id) {
  struct RepositoryTask entry;
  read_task(id, &entry);
  for (uint64_t inputs = task_set(entry.inputs); inputs != 0; inputs &= inputs - 1) {
    const unsigned producer = placements[id].first_task + __builtin_ctzll(inputs);
    if (!placements[producer].has_ended) {
      send_notice(node_of(producer), SERVICE_CONSUMER_GONE, producer, id);
    }
  }
}

/* Serves one packet, or returns at the deadline. */
static void serve_until(uint64_t deadline) {
  static service_packet packet;
  noc_envelope from;
  while (!noc_try_receive(NOC_ANY, NOC_ANY, &packet, sizeof packet, &from)) {
    if (noc_cycles() >= deadline) {
      return;
    }
    machine_set_timer(deadline);
    sleep_until_pending(INTERRUPT_EXTERNAL | INTERRUPT_TIMER);
    machine_set_timer(UINT64_MAX);
  }
  if (from.tag == SERVICE_ACKNOWLEDGE) {
    --unacknowledged_tasks;
  } else if (from.tag == SERVICE_STOPPED) {
    on_stopped(packet.task);
  } else if (from.tag == SERVICE_ENDED) {
    placements[packet.task].has_ended = true;
    free_page(packet.task);
    --live_tasks;
  }
}

static void run_application(const struct RepositoryApplication* application) {
  const uint64_t arrival = (uint64_t)application->arrival_high << 32 | application->arrival_low;
  while (noc_cycles() < arrival) {
    serve_until(arrival);
  }
  while (!map_application(application)) {
    serve_until(UINT64_MAX);
  }
  static service_packet locations;
  live_tasks += application->task_count;
  unacknowledged_tasks = application->task_count;
  for (unsigned index = 0; index < application->task_count; ++index) {
    stream_task(application->first_task + index);
    locations.words[index] = node_of(application->first_task + index);
  }
  while (unacknowledged_tasks != 0) {
    serve_until(UINT64_MAX);
  }
  for (unsigned index = 0; index < application->task_count; ++index) {
    locations.task = application->first_task + index;
    send_service(node_of(locations.task), SERVICE_START, &locations, application->task_count);
  }
}

static void read_chip(void) {
  read_repository(&repository, sizeof repository, 0, 0);
  slaves = calloc(repository.slave_count, sizeof *slaves);
  placements = calloc(repository.task_count, sizeof *placements);
  if (slaves == NULL || placements == NULL) {
    puts("master: out of memory; raise pe.memory_kib");
    exit(EXIT_FAILURE);
  }
  for (unsigned index = 0; index < repository.slave_count; ++index) {
    struct RepositorySlave entry;
    read_repository(&entry, sizeof entry, repository.slaves_at, index);
    slaves[index] = (slave){(uint16_t)entry.node, (uint16_t)entry.vni, 0};
  }
}

int main(void) {
  read_chip();
  for (unsigned index = 0; index < repository.application_count; ++index) {
    struct RepositoryApplication application;
    read_repository(&application, sizeof application, repository.applications_at, index);
    run_application(&application);
  }
  while (live_tasks != 0) {
    serve_until(UINT64_MAX);
  }
  for (unsigned index = 0; index < repository.slave_count; ++index) {
    send_notice(slaves[index].node, SERVICE_SHUT_DOWN, 0, 0);
  }
  noc_flush();
  return EXIT_SUCCESS;
}
