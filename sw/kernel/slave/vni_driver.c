/* Moves frames between tasks and the VNI. Only a PE with a task that asked for a VNI has one. */

#include <string.h>

#include "calls.h"
#include "kernel.h"
#include "machine.h"

/* The bits of VNI_STATUS that tasks wait for. */
static uint32_t awaited;

static int wait_for(uint32_t events) {
  awaited |= events;
  VNI(VNI_IRQ_ENABLE) = awaited;
  return WAITS;
}

static int check_frame_call(const task* caller, unsigned need) {
  if (caller->given.task.vni < need) {
    return TASK_NO_VNI;
  }
  return in_page(caller, caller->call.first, caller->call.second) ? TASK_OK : TASK_BAD_ADDRESS;
}

typedef uint32_t __attribute__((aligned(1), may_alias)) unaligned_word;

int try_receive_frame(task* caller) {
  const int error = check_frame_call(caller, VNI_RECEIVES);
  if (error != TASK_OK) {
    return error;
  }
  const uint32_t status = VNI(VNI_STATUS);
  if ((status & VNI_STATUS_RX_READY) == 0) {
    return (status & VNI_STATUS_RX_ENDED) != 0
               ? TASK_ENDED
               : wait_for(VNI_STATUS_RX_READY | VNI_STATUS_RX_ENDED);
  }
  const uint32_t bytes = VNI(VNI_RX_BYTES);
  const uint32_t kept = bytes < caller->call.second ? bytes : caller->call.second;
  unsigned char* const frame = (unsigned char*)caller->call.first;
  uint32_t offset = 0;
  for (; offset + 4 <= kept; offset += 4) {
    *(unaligned_word*)(frame + offset) = noc_little32(VNI(VNI_RX_DATA + offset));
  }
  if (offset < kept) {
    const uint32_t last = noc_little32(VNI(VNI_RX_DATA + offset));
    memcpy(frame + offset, &last, kept - offset);
  }
  VNI(VNI_RX_RELEASE) = 1;
  return (int)bytes;
}

int try_send_frame(task* caller) {
  const int error = check_frame_call(caller, VNI_SENDS);
  const uint32_t bytes = caller->call.second;
  if (error != TASK_OK || bytes == 0) {
    return error;
  }
  if (bytes > VNI(VNI_BUFFER_BYTES)) {
    return TASK_TOO_LONG;
  }
  if (bytes > VNI(VNI_TX_FREE)) {
    return wait_for(VNI_STATUS_TX_DONE);
  }
  const unsigned char* const frame = (const unsigned char*)caller->call.first;
  uint32_t offset = 0;
  for (; offset + 4 <= bytes; offset += 4) {
    VNI(VNI_TX_DATA + offset) = noc_little32(*(const unaligned_word*)(frame + offset));
  }
  if (offset < bytes) {
    uint32_t last = 0;
    memcpy(&last, frame + offset, bytes - offset);
    VNI(VNI_TX_DATA + offset) = noc_little32(last);
  }
  VNI(VNI_TX_SEND) = bytes;
  return TASK_OK;
}

void serve_vni(void) {
  if (awaited == 0 || (VNI(VNI_STATUS) & awaited) == 0) {
    return;
  }
  VNI(VNI_STATUS) = VNI_STATUS_TX_DONE;
  VNI(VNI_IRQ_ENABLE) = awaited = 0;
  for (unsigned page = 0; page < KERNEL_MAX_PAGES; ++page) {
    task* const waiter = pages[page];
    if (waiter != NULL && waiter->state == EVENT_WAITS_FOR_VNI) {
      finish_call(waiter, waiter->call.number == CALL_SEND_FRAME ? try_send_frame(waiter)
                                                                 : try_receive_frame(waiter));
    }
  }
}
