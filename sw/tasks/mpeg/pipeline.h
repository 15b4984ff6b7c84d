/* What the stages of the MPEG pipeline share. Each message is one block. */
#ifndef NOCVP_PIPELINE_H
#define NOCVP_PIPELINE_H

#include <stdbool.h>

#include "frame_layout.h"
#include "task.h"

typedef union {
  task_message message;
  struct {
    uint32_t length;
    uint16_t width; /* the picture's width in pixels */
    uint16_t height;
    uint32_t number;
    uint32_t scale;
    union {
      uint8_t code[CODE_BITS_AT + 255]; /* the input of VLC */
      int16_t values[BLOCK_PIXELS];     /* the levels for IQUANT, or the coefficients for IDCT */
      uint8_t pixels[BLOCK_PIXELS];     /* the input of OUT */
    };
  };
} block;

static inline int send_block(block* sent, size_t content_bytes) {
  sent->length = (offsetof(block, code) - offsetof(block, width) + content_bytes + 3) / 4;
  return task_send(task_output(0), &sent->message);
}

/* Passes each block through `work`, which returns the bytes of its result, or 0 to leave it out. */
static inline int run_stage(size_t (*work)(const block* in, block* out)) {
  static block in;
  static block out;
  while (task_receive(task_input(0), &in.message) == TASK_OK) {
    out.width = in.width;
    out.height = in.height;
    out.number = in.number;
    const size_t bytes = work(&in, &out);
    if (bytes != 0 && send_block(&out, bytes) != TASK_OK) {
      break;
    }
  }
  return 0;
}

#endif
