/* A slave's side of the master's services: it loads and starts tasks, and shuts down. */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "kernel.h"

static void allocate(unsigned id, const allocation* given) {
  task* const added = calloc(1, sizeof *added);
  if (added == NULL) {
    puts("kernel: its page is full");
    exit(EXIT_FAILURE);
  }
  added->id = id;
  added->given = *given;
  added->page = page_address(given->page, given->page_bytes);
  for (unsigned slot = 0; slot < PIPE_SLOTS; ++slot) {
    added->pipe[slot] = &added->slots[slot];
  }
  memset((void*)added->page, 0, given->page_bytes);
  pages[given->page] = added;
}

void on_master_service(service tag, const service_packet* packet, size_t words) {
  if (tag == SERVICE_SHUT_DOWN) {
    noc_flush();
    exit(EXIT_SUCCESS);
  }
  if (tag == SERVICE_ALLOCATE) {
    allocate(packet->task, &packet->allocation);
    return;
  }
  /* The task may have ended while the packet was on its way. */
  task* const subject = find_task(packet->task);
  if (subject == NULL) {
    return;
  }
  if (tag == SERVICE_CODE) {
    memcpy((void*)(subject->page + packet->value), packet->words, 4 * words);
  } else if (tag == SERVICE_RELOCATE) {
    for (size_t index = 0; index < words; ++index) {
      arch_relocate(subject->page, packet->words[index]);
    }
  } else if (tag == SERVICE_LOADED) {
    const uintptr_t seen = arch_page_as_seen(subject->page);
    arch_prepare(&subject->context, seen + subject->given.task.entry, seen + packet->value);
    set_state(subject, EVENT_ALLOCATED, subject->given.page);
    send_notice(master_node, SERVICE_ACKNOWLEDGE, subject->id, 0);
  } else if (tag == SERVICE_START) {
    for (size_t index = 0; index < words; ++index) {
      subject->nodes[index] = (uint16_t)packet->words[index];
    }
    make_ready(subject);
  } else if (tag == SERVICE_CONSUMER_GONE) {
    on_consumer_gone(subject, packet->value);
  }
}
