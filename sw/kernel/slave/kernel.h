/* The microkernel of a slave. It runs with interrupts off, and a task's call that has to wait is
 * finished later on its behalf. */
#ifndef NOCVP_KERNEL_H
#define NOCVP_KERNEL_H

#include <stdbool.h>

#include "arch.h"
#include "sw/kernel/services.h"

enum { PIPE_SLOTS = 3, WAITS = -100 /* the result of a call that cannot finish yet */ };

typedef struct {
  uint32_t length;
  service_packet packet;
} pipe_slot;

typedef struct task {
  unsigned id;
  unsigned state; /* the task's last EVENT_, among those up to EVENT_TRAPPED */
  allocation given;
  uintptr_t page;
  arch_context context;
  arch_stop call; /* the system call that the task is in */
  int result;     /* that call's result, if it ends before the task has left the processor */
  struct task* next_ready;
  uint16_t nodes[APPLICATION_MAX_TASKS]; /* the node of each task of its application */
  uint64_t requests;                     /* the consumers that wait for its next message */
  uint64_t gone_consumers;
  pipe_slot* pipe[PIPE_SLOTS]; /* the first `piped` slots are in use, oldest first */
  unsigned piped;
  pipe_slot slots[PIPE_SLOTS];
} task;

/* These are in kernel.c. */
extern task* pages[KERNEL_MAX_PAGES];
extern unsigned master_node;
task* find_task(unsigned id); /* returns null if the task is not on this PE */
void report(const task* subject, unsigned event, unsigned detail);
void set_state(task* subject, unsigned event, unsigned detail);
void report_values(uint32_t value, uint32_t address);

/* These are in scheduler.c. */
void make_ready(task* subject);
/* Call this when the running task has to wait or has stopped. */
void leave_processor(void);
void end_slice(void);
/* Returns the task to run, or null if none is ready. */
task* schedule(void);

/* These are in calls.c. */
uintptr_t true_address(const task* owner, uintptr_t seen);
bool in_page(const task* owner, uintptr_t address, size_t bytes);
void begin_call(task* caller, const arch_stop* call);
/* Gives a waiting task its result, unless that is WAITS. */
void finish_call(task* caller, int result);
void log_line(const task* author, const char* text, size_t length);

/* These are in pipes.c. */
int try_send(task* producer);
int begin_receive(task* consumer);
void on_request(unsigned producer_id, unsigned consumer_id, unsigned consumer_node);
void on_delivery(const service_packet* packet, uint32_t length);
void on_consumer_gone(task* producer, unsigned consumer_id);
/* Call this after EVENT_EXITED or EVENT_TRAPPED. It may free the task. */
void stop_task(task* subject);

/* This is in loader.c. */
void on_master_service(service tag, const service_packet* packet, size_t words);

/* These are in vni_driver.c. */
int try_receive_frame(task* caller);
int try_send_frame(task* caller);
void serve_vni(void);

#endif
