/* The task repository and the task monitor. The model and the firmware both include this file.
 * docs/kernel.md describes them. */
#ifndef NOCVP_TASK_REGISTERS_H
#define NOCVP_TASK_REGISTERS_H

#ifdef __cplusplus
#include <cstdint>
#else
#include <stdint.h>
#endif

enum {
  KERNEL_PAGE_BYTES = 128 * 1024, /* the kernel's page, which the tasks' pages follow */
  KERNEL_MAX_PAGES = 16,
  APPLICATION_MAX_TASKS = 64,
  TASK_LABEL_WORDS = 18
};

/* Users map their own devices in this range of addresses. */
enum { USER_DEVICES_AT = 0x60000000, USER_DEVICES_BYTES = 0x10000000 };

/* The repository is read-only, and is read in words. It begins with this header, in which each
 * `_at` is an offset in bytes. */
struct RepositoryHeader {
  uint32_t page_bytes;
  uint32_t pages; /* the number of pages for tasks on each slave */
  uint32_t slice_cycles;
  uint32_t slave_count;
  uint32_t slaves_at;
  uint32_t application_count;
  uint32_t applications_at; /* the applications are in the order of their arrival */
  uint32_t task_count;
  uint32_t tasks_at;
};

/* These levels say what a slave's VNI can do, and what a task needs of it. Each includes the one
 * before. */
enum { VNI_NONE, VNI_SENDS, VNI_RECEIVES };

struct RepositorySlave {
  uint32_t node;
  uint32_t vni;
};

struct RepositoryApplication {
  uint32_t arrival_low;
  uint32_t arrival_high;
  uint32_t first_task;
  uint32_t task_count;
};

struct RepositoryWords {
  uint32_t at;
  uint32_t count;
};

enum { REPOSITORY_ANY_SLAVE = 0xffff };

struct RepositoryTask {
  uint32_t slave; /* the index of the slave that must run it, or REPOSITORY_ANY_SLAVE */
  uint32_t vni;
  uint32_t uses_devices;
  uint32_t inputs[2]; /* its producers: a bit for each task of the application, low word first */
  uint32_t outputs[2];
  uint32_t entry;                     /* its entry point, as an offset in its page */
  struct RepositoryWords image;       /* the words to load at the start of its page */
  struct RepositoryWords relocations; /* the offsets of the addresses in the image */
  struct RepositoryWords description; /* a TaskDescription, for the end of its page */
  uint32_t label[TASK_LABEL_WORDS];   /* its name, as "application/task" */
};

/* From REPOSITORY_DISTANCES on, word (a * REPOSITORY_ROW + b) has the hops from slave a to slave b.
 * The master comes after the last slave. */
enum { REPOSITORY_DISTANCES = 0x08000000, REPOSITORY_ROW = 4096 };

/* What a task knows of its graph. The ids of its inputs and of its outputs follow, and the values
 * of the parameters; then the names of the tasks and of the parameters, each ended by a zero. */
struct TaskDescription {
  uint32_t self;
  uint32_t task_count;
  uint32_t input_count;
  uint32_t output_count;
  uint32_t parameter_count;
};

/* The monitor's registers are write-only. A store of task << 16 | detail << 8 | event to
 * MONITOR_EVENT reports an event, with the values that the other two have then. */
enum { MONITOR_EVENT = 0x0, MONITOR_VALUE = 0x4, MONITOR_ADDRESS = 0x8 };

enum {
  EVENT_ALLOCATED, /* detail: its page */
  EVENT_READY,
  EVENT_RUNNING,
  EVENT_WAITS_FOR_MESSAGE, /* detail: the producer */
  EVENT_WAITS_FOR_PIPE,    /* detail: the consumer */
  EVENT_WAITS_FOR_VNI,
  EVENT_EXITED,  /* value: its exit code. The task then waits for its pipe to drain */
  EVENT_TRAPPED, /* detail: a FAULT_; value: its pc; address: the faulty one. Its pipe drains too */
  EVENT_ENDED,
  EVENT_SENT,
  EVENT_RECEIVED
};

enum {
  FAULT_FETCH,
  FAULT_LOAD,
  FAULT_STORE,
  FAULT_INSTRUCTION,
  FAULT_BREAKPOINT,
  FAULT_DEVICE,
  FAULT_OVERFLOW
};

#endif
