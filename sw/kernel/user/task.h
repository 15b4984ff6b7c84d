/* What a task can ask of the kernel. docs/kernel.md is its guide. */
#ifndef NOCVP_TASK_H
#define NOCVP_TASK_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { TASK_MESSAGE_WORDS = 128 };

typedef struct {
  uint32_t length; /* the number of words in use */
  uint32_t words[TASK_MESSAGE_WORDS];
} task_message;

/* The results of the calls below. Every failure is negative. */
enum {
  TASK_OK = 0,
  TASK_ENDED = -1,       /* the other task has exited or trapped, or no frame will come any more */
  TASK_NO_EDGE = -2,     /* the graph has no such task, or no edge to or from it */
  TASK_TOO_LONG = -3,    /* the data does not fit in a message, or in the VNI's buffer */
  TASK_BAD_ADDRESS = -4, /* a buffer lies outside the task's page */
  TASK_NO_VNI = -5       /* the graph does not give this task that use of a VNI */
};

/* These return a task's id, which is its place in the graph's list, or TASK_NO_EDGE if there is no
 * such task. */
int task_self(void);
int task_find(const char* name);
int task_input(unsigned index);  /* one of its producers, by rising id */
int task_output(unsigned index); /* one of its consumers, in the order of its sends_to */

/* Returns a parameter of the application, or `otherwise` for a name that the graph lacks. */
int32_t task_parameter(const char* name, int32_t otherwise);

/* Delivers at once if the consumer waits for it. Otherwise the message goes into this task's pipe
 * of three, and the call waits while that is full. */
int task_send(int consumer, const task_message* message);
/* Waits for the producer's next message. TASK_ENDED comes after its last. */
int task_receive(int producer, task_message* message);

/* Waits for a frame, and returns its length. Bytes beyond `capacity` are lost. */
int task_receive_frame(void* frame, size_t capacity);
/* Waits for room in the VNI's output buffer. */
int task_send_frame(const void* frame, size_t bytes);

/* Prints a line under the names of the PE, the application and the task. So does printf. */
void task_log(const char* line);
/* Returns the cycles since reset. */
uint64_t task_clock(void);
/* Ends the task, as a return from main does. Its page is free once its pipe has drained. */
__attribute__((noreturn)) void task_exit(int code);

#ifdef __cplusplus
}
#endif

#endif
