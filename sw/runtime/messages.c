/* Drives the network interface. Blocking calls and the interrupt share one event loop, which runs
 * with interrupts off. The tag word of a packet holds the tag and, above it, a sequence number. */

#include "messages.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "machine.h"
#include "mailbox.h"
#include "noc.h"

enum {
  EVENTS = NI_STATUS_TX_DONE | NI_STATUS_TX_SETTLED | NI_STATUS_RX_DONE | NI_STATUS_RX_WAITING
};

/* A noc_receive that waits. A message that matches goes straight into its buffer. */
typedef struct {
  int node;
  int tag;
  void* buffer;
  size_t capacity;
  enum { POSTED, COPYING, COMPLETE } state;
  noc_envelope envelope;
} receive_request;

static receive_request* request;
static message* incoming; /* the message that is being copied for the mailbox */
static unsigned sends_started;
static unsigned sends_ended;
static noc_done_handler done_handler;
static void* done_context;
static noc_message_handler message_handler;
static unsigned handlers_running;
static bool is_polled;

static void start_copy(void* buffer, size_t capacity) {
  NI(NI_RX_ADDRESS) = (uintptr_t)buffer;
  NI(NI_RX_START) = capacity;
  if (NI(NI_ERROR) != NI_ERROR_NONE) {
    puts("noc: the buffer of noc_receive is outside the RAM");
    exit(EXIT_FAILURE);
  }
}

static void on_header(void) {
  const uint32_t tag_word = NI(NI_RX_TAG);
  const noc_envelope envelope = {NI(NI_RX_NODE), tag_word & 0xffff, NI(NI_RX_BYTES)};
  const uint16_t sequence = tag_word >> 16;
  if (request != NULL && request->state == POSTED &&
      envelope_matches(&envelope, request->node, request->tag) &&
      sequence == mailbox_peer(envelope.node)->received &&
      !mailbox_has(request->node, request->tag)) {
    request->state = COPYING;
    request->envelope = envelope;
    start_copy(request->buffer, request->capacity);
  } else {
    incoming = message_new(&envelope, sequence);
    start_copy(incoming->data, envelope.bytes);
  }
}

/* A message that was cut on its way is not received, and neither is any later one of its sender. */
static void on_copied(bool whole) {
  if (incoming != NULL) {
    (whole ? mailbox_add : message_free)(incoming);
    incoming = NULL;
  } else if (request != NULL) {
    if (whole) {
      mailbox_skip(request->envelope.node);
    }
    request->state = whole ? COMPLETE : POSTED;
  }
}

static void on_sent(void) {
  const noc_done_handler handler = done_handler;
  done_handler = NULL;
  ++sends_ended;
  if (handler != NULL) {
    ++handlers_running;
    handler(done_context);
    --handlers_running;
  }
}

static void hand_over_messages(void) {
  while (message_handler != NULL && handlers_running == 0) {
    const bool awaited =
        request != NULL && request->state == POSTED && mailbox_has(request->node, request->tag);
    message* const next = awaited ? NULL : mailbox_take(NOC_ANY, NOC_ANY);
    if (next == NULL) {
      return;
    }
    ++handlers_running;
    message_handler(&next->envelope, next->data);
    --handlers_running;
    message_free(next);
  }
}

/* Serves one event of the network interface. Returns false if there was none. */
static bool handle_one_event(void) {
  const uint32_t status = NI(NI_STATUS);
  dma_barrier();
  if ((status & NI_STATUS_TX_DONE) != 0) {
    NI(NI_STATUS) = NI_STATUS_TX_DONE;
    on_sent();
  } else if ((status & NI_STATUS_RX_DONE) != 0) {
    NI(NI_STATUS) = NI_STATUS_RX_DONE;
    on_copied((status & NI_STATUS_RX_FAILED) == 0);
  } else if ((status & NI_STATUS_TX_SETTLED) != 0) {
    NI(NI_STATUS) = NI_STATUS_TX_SETTLED;
  } else if ((status & NI_STATUS_RX_WAITING) != 0) {
    on_header();
  }
  hand_over_messages();
  return (status & EVENTS) != 0;
}

/* Outside a blocking call, only a message handler or a poll takes messages out of the network. */
static void listen_in_background(void) {
  NI(NI_IRQ_ENABLE) =
      message_handler != NULL || is_polled ? EVENTS : EVENTS & ~NI_STATUS_RX_WAITING;
}

/* `interrupts_were_on` lets other interrupts in after a sleep. */
static void make_progress(bool interrupts_were_on) {
  if (!handle_one_event()) {
    NI(NI_IRQ_ENABLE) = EVENTS;
    sleep_until_pending(INTERRUPT_EXTERNAL);
    listen_in_background();
    interrupts_restore(interrupts_were_on);
    interrupts_off();
  }
}

void noc_handle_interrupt(void) { handle_one_event(); }

/* A program that calls noc_on_device_interrupt gets the definition in device_interrupts.c. */
void machine_on_external_interrupt(void) __attribute__((weak, alias("noc_handle_interrupt")));

/* Ends a call that was made with interrupts off, and switches them on unless a handler made it. */
static void leave_with_interrupts(void) {
  listen_in_background();
  machine_take_ni_interrupts();
  interrupts_restore(handlers_running == 0);
}

static noc_result start_send(unsigned node, unsigned tag, const void* data, size_t bytes,
                             bool were_on) {
  if (node >= noc_node_count()) {
    return NOC_NO_SUCH_NODE;
  }
  while (sends_started != sends_ended) {
    make_progress(were_on);
  }
  peer* const receiver = mailbox_peer(node);
  NI(NI_TX_NODE) = node;
  NI(NI_TX_TAG) = (uint32_t)receiver->sent << 16 | tag;
  NI(NI_TX_ADDRESS) = (uintptr_t)data;
  NI(NI_TX_BYTES) = bytes;
  dma_barrier();
  NI(NI_TX_START) = 1;
  const noc_result result = (noc_result)NI(NI_ERROR);
  if (result == NOC_OK) {
    ++receiver->sent;
    ++sends_started;
  }
  return result;
}

static noc_result send_and_wait(unsigned node, unsigned tag, const void* data, size_t bytes) {
  const bool were_on = interrupts_off();
  const noc_result result = start_send(node, tag, data, bytes, were_on);
  /* Handlers may start further sends meanwhile. */
  const unsigned ticket = sends_started;
  while (result == NOC_OK && (int)(ticket - sends_ended) > 0) {
    make_progress(were_on);
  }
  NI(NI_TX_NODE) = node;
  const bool failed = result == NOC_OK && NI(NI_TX_REACHABLE) == 0;
  interrupts_restore(were_on);
  return failed ? NOC_UNREACHABLE : result;
}

noc_result noc_send(unsigned node, unsigned tag, const void* data, size_t bytes) {
  return tag > NOC_MAX_TAG ? NOC_BAD_TAG : send_and_wait(node, tag, data, bytes);
}

noc_result noc_send_async(unsigned node, unsigned tag, const void* data, size_t bytes,
                          noc_done_handler done, void* context) {
  const bool were_on = interrupts_off();
  const noc_result result =
      tag > NOC_MAX_TAG ? NOC_BAD_TAG : start_send(node, tag, data, bytes, were_on);
  if (result == NOC_OK) {
    done_handler = done;
    done_context = context;
  }
  leave_with_interrupts();
  return result;
}

noc_result noc_flush(void) {
  static uint32_t failures_reported;
  const bool were_on = interrupts_off();
  while (sends_started != sends_ended || NI(NI_TX_UNSETTLED) != 0) {
    make_progress(were_on);
  }
  const uint32_t failures_before = failures_reported;
  failures_reported = NI(NI_TX_FAILURES);
  interrupts_restore(were_on);
  return failures_reported == failures_before ? NOC_OK : NOC_UNREACHABLE;
}

static noc_envelope unpack(message* kept, void* buffer, size_t capacity) {
  const noc_envelope envelope = kept->envelope;
  if (capacity != 0) {
    memcpy(buffer, kept->data, capacity < envelope.bytes ? capacity : envelope.bytes);
  }
  message_free(kept);
  return envelope;
}

bool noc_try_receive(int node, int tag, void* buffer, size_t capacity, noc_envelope* envelope) {
  const bool were_on = interrupts_off();
  if (!is_polled) {
    is_polled = true;
    listen_in_background();
  }
  message* kept = mailbox_take(node, tag);
  while (kept == NULL && handle_one_event()) {
    kept = mailbox_take(node, tag);
  }
  if (kept != NULL) {
    *envelope = unpack(kept, buffer, capacity);
  }
  interrupts_restore(were_on);
  return kept != NULL;
}

noc_envelope noc_receive(int node, int tag, void* buffer, size_t capacity) {
  const bool were_on = interrupts_off();
  receive_request waiting = {node, tag, buffer, capacity, POSTED, {0, 0, 0}};
  request = &waiting;
  while (waiting.state != COMPLETE) {
    message* const kept = waiting.state == POSTED ? mailbox_take(node, tag) : NULL;
    if (kept == NULL) {
      make_progress(were_on);
      continue;
    }
    waiting.envelope = unpack(kept, buffer, capacity);
    waiting.state = COMPLETE;
  }
  request = NULL;
  hand_over_messages();
  interrupts_restore(were_on);
  return waiting.envelope;
}

noc_result noc_send_reserved(unsigned node, const void* data, size_t bytes) {
  return send_and_wait(node, BARRIER_TAG, data, bytes);
}

bool noc_receive_reserved(unsigned node, void* buffer, size_t* bytes, bool were_on) {
  receive_request waiting = {(int)node, BARRIER_TAG, buffer, *bytes, POSTED, {0, 0, 0}};
  request = &waiting;
  while (waiting.state != COMPLETE) {
    message* const kept = waiting.state == POSTED ? mailbox_take((int)node, BARRIER_TAG) : NULL;
    if (kept != NULL) {
      waiting.envelope = unpack(kept, buffer, *bytes);
      waiting.state = COMPLETE;
      break;
    }
    NI(NI_TX_NODE) = node;
    if (NI(NI_TX_REACHABLE) == 0 && waiting.state == POSTED &&
        (NI(NI_STATUS) & (EVENTS | NI_STATUS_RX_BUSY)) == 0) {
      break;
    }
    make_progress(were_on);
  }
  request = NULL;
  *bytes = waiting.envelope.bytes;
  return waiting.state == COMPLETE;
}

void noc_on_message(noc_message_handler handler) {
  interrupts_off();
  message_handler = handler;
  hand_over_messages();
  leave_with_interrupts();
}

void noc_wait_for(const volatile int* flag) {
  const bool were_on = interrupts_off();
  while (*flag == 0) {
    make_progress(were_on);
  }
  interrupts_restore(were_on);
}

/* A program with collectives gets the definition in collective_blocks.c. */
noc_envelope noc_receive_in_barrier(int node, int tag, void* buffer, size_t capacity)
    __attribute__((weak, alias("noc_receive")));

/* The ranks form a binary tree. Word of arrival goes up it, and the release comes down. */
void noc_barrier(void) {
  const unsigned rank = noc_rank();
  const unsigned first_child = 2 * rank + 1;
  const unsigned children_end = first_child + 2 < noc_pe_count() ? first_child + 2 : noc_pe_count();
  for (unsigned child = first_child; child < children_end; ++child) {
    noc_receive_in_barrier((int)noc_node_of_rank(child), BARRIER_TAG, NULL, 0);
  }
  if (rank != 0) {
    const unsigned parent = noc_node_of_rank((rank - 1) / 2);
    send_and_wait(parent, BARRIER_TAG, NULL, 0);
    noc_receive_in_barrier((int)parent, BARRIER_TAG, NULL, 0);
  }
  for (unsigned child = first_child; child < children_end; ++child) {
    send_and_wait(noc_node_of_rank(child), BARRIER_TAG, NULL, 0);
  }
}
