/* Messages between tasks, as in HeMPS: a consumer sends a request to the producer's PE, which
 * answers from the producer's pipe. Within one PE both are calls. */

#include <stdlib.h>
#include <string.h>

#include "kernel.h"

static uint64_t bit_of(const task* self, unsigned id) {
  return 1ULL << (id - self->given.first_task);
}

static bool has_stopped(const task* subject) { return subject->state >= EVENT_EXITED; }

/* Copies a message into the buffer of the call that its consumer is in. */
static void store_message(task* consumer, const uint32_t* words, uint32_t length) {
  task_message* const message = (task_message*)consumer->call.second;
  message->length = length;
  memcpy(message->words, words, 4 * length);
  report(consumer, EVENT_RECEIVED, 0);
  finish_call(consumer, TASK_OK);
}

void on_delivery(const service_packet* packet, uint32_t length) {
  store_message(find_task(packet->task), packet->words, length);
}

static void deliver(unsigned node, const service_packet* packet, uint32_t length) {
  if (node == noc_node()) {
    on_delivery(packet, length);
  } else {
    send_service(node, SERVICE_DELIVER, packet, length);
  }
}

static void refuse_request(unsigned node, unsigned consumer_id, unsigned producer_id) {
  if (node == noc_node()) {
    finish_call(find_task(consumer_id), TASK_ENDED);
  } else {
    send_notice(node, SERVICE_NO_MORE, consumer_id, producer_id);
  }
}

static int check_call(const task* caller, const uint32_t edges[2]) {
  if (caller->call.first >= APPLICATION_MAX_TASKS ||
      (task_set(edges) >> caller->call.first & 1) == 0) {
    return TASK_NO_EDGE;
  }
  return in_page(caller, caller->call.second, sizeof(task_message)) ? TASK_OK : TASK_BAD_ADDRESS;
}

int try_send(task* producer) {
  const int error = check_call(producer, producer->given.task.outputs);
  if (error != TASK_OK) {
    return error;
  }
  const task_message* const message = (const task_message*)producer->call.second;
  const unsigned consumer_id = producer->given.first_task + producer->call.first;
  const uint64_t consumer = bit_of(producer, consumer_id);
  const bool is_awaited = (producer->requests & consumer) != 0;
  if (message->length > TASK_MESSAGE_WORDS) {
    return TASK_TOO_LONG;
  }
  if ((producer->gone_consumers & consumer) != 0) {
    return TASK_ENDED;
  }
  if (!is_awaited && producer->piped == PIPE_SLOTS) {
    return WAITS;
  }
  static pipe_slot passing;
  pipe_slot* const slot = is_awaited ? &passing : producer->pipe[producer->piped++];
  slot->length = message->length;
  slot->packet.task = consumer_id;
  slot->packet.value = producer->id;
  memcpy(slot->packet.words, message->words, 4 * slot->length);
  report(producer, EVENT_SENT, 0);
  if (is_awaited) {
    producer->requests &= ~consumer;
    deliver(producer->nodes[producer->call.first], &slot->packet, slot->length);
  }
  return TASK_OK;
}

int begin_receive(task* consumer) {
  const int error = check_call(consumer, consumer->given.task.inputs);
  if (error != TASK_OK) {
    return error;
  }
  const unsigned producer_id = consumer->given.first_task + consumer->call.first;
  const unsigned node = consumer->nodes[consumer->call.first];
  if (node != noc_node()) {
    send_notice(node, SERVICE_REQUEST, producer_id, consumer->id);
    return WAITS;
  }
  consumer->result = WAITS;
  on_request(producer_id, consumer->id, node);
  return consumer->result;
}

static void end_if_drained(task* subject) {
  if (has_stopped(subject) && subject->piped == 0) {
    report(subject, EVENT_ENDED, 0);
    send_notice(master_node, SERVICE_ENDED, subject->id, 0);
    pages[subject->given.page] = NULL;
    free(subject);
  }
}

/* Retries a send that waits for room, and frees a stopped producer whose pipe is empty. */
static void after_pipe_change(task* producer) {
  if (producer->state == EVENT_WAITS_FOR_PIPE) {
    finish_call(producer, try_send(producer));
  }
  end_if_drained(producer);
}

/* Takes the oldest message for a consumer out of the pipe. It stays valid until the next send. */
static const pipe_slot* take_from_pipe(task* producer, unsigned consumer_id) {
  for (unsigned place = 0; place < producer->piped; ++place) {
    pipe_slot* const slot = producer->pipe[place];
    if (slot->packet.task == consumer_id) {
      for (--producer->piped; place < producer->piped; ++place) {
        producer->pipe[place] = producer->pipe[place + 1];
      }
      producer->pipe[place] = slot;
      return slot;
    }
  }
  return NULL;
}

void on_request(unsigned producer_id, unsigned consumer_id, unsigned consumer_node) {
  task* const producer = find_task(producer_id);
  const pipe_slot* const slot = producer == NULL ? NULL : take_from_pipe(producer, consumer_id);
  if (slot != NULL) {
    deliver(consumer_node, &slot->packet, slot->length);
  } else if (producer == NULL || has_stopped(producer)) {
    refuse_request(consumer_node, consumer_id, producer_id);
    return;
  } else {
    producer->requests |= bit_of(producer, consumer_id);
  }
  after_pipe_change(producer);
}

void on_consumer_gone(task* producer, unsigned consumer_id) {
  producer->gone_consumers |= bit_of(producer, consumer_id);
  while (take_from_pipe(producer, consumer_id) != NULL) {
  }
  after_pipe_change(producer);
}

void stop_task(task* subject) {
  leave_processor();
  for (unsigned index = 0; subject->requests != 0; ++index, subject->requests >>= 1) {
    if ((subject->requests & 1) != 0) {
      refuse_request(subject->nodes[index], subject->given.first_task + index, subject->id);
    }
  }
  send_notice(master_node, SERVICE_STOPPED, subject->id, 0);
  end_if_drained(subject);
}
