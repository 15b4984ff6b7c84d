/* The scheduler is round-robin. The timer runs only while a task waits for its turn, so a PE with
 * one task is left alone. */

#include "kernel.h"
#include "machine.h"

static task* first_ready;
static task** ready_end = &first_ready;

static task* running;
static uint64_t slice_end;
static bool timer_is_set;

void make_ready(task* subject) {
  set_state(subject, EVENT_READY, 0);
  subject->next_ready = NULL;
  *ready_end = subject;
  ready_end = &subject->next_ready;
}

void leave_processor(void) {
  running = NULL;
  if (timer_is_set) {
    machine_set_timer(UINT64_MAX);
    timer_is_set = false;
  }
}

void end_slice(void) {
  make_ready(running);
  leave_processor();
}

task* schedule(void) {
  if (running == NULL && first_ready != NULL) {
    running = first_ready;
    first_ready = running->next_ready;
    ready_end = first_ready == NULL ? &first_ready : ready_end;
    arch_open_page(running->page, running->given.page_bytes, running->given.task.uses_devices != 0);
    set_state(running, EVENT_RUNNING, 0);
    slice_end = noc_cycles() + running->given.slice_cycles;
  }
  if (first_ready != NULL && !timer_is_set) {
    machine_set_timer(slice_end);
    timer_is_set = true;
  }
  return running;
}
