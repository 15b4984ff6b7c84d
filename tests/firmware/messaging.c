/* The runtime's promises, between all pairs of PEs. */

#include "check.h"
#include "noc.h"

enum { MESSAGES = 6, MOST_BYTES = 300 };

static volatile int sent;
static volatile int all_handled;
static unsigned handled;

/* Long and short ones alternate, so that on different VCs a short one can overtake. */
static size_t length_of(unsigned number) {
  return number % 2 == 0 ? MOST_BYTES - number : number - 1;
}

static unsigned char byte_of(unsigned node, unsigned number, size_t index) {
  return (unsigned char)(node * 31 + number * 7 + index);
}

/* All send before any receives, from and into buffers that are not aligned. */
static void all_to_all(void) {
  static unsigned char buffer[MOST_BYTES + 2];
  const unsigned self = noc_node();
  for (unsigned number = 0; number < MESSAGES; ++number) {
    for (size_t index = 0; index < length_of(number); ++index) {
      buffer[1 + index] = byte_of(self, number, index);
    }
    for (unsigned rank = 0; rank < noc_pe_count(); ++rank) {
      CHECK(noc_send(noc_node_of_rank(rank), number, buffer + 1, length_of(number)) == NOC_OK);
    }
  }
  for (unsigned rank = 0; rank < noc_pe_count(); ++rank) {
    const unsigned node = noc_node_of_rank(rank);
    for (unsigned number = 0; number < MESSAGES; ++number) {
      const noc_envelope got = noc_receive((int)node, NOC_ANY, buffer + 1, MOST_BYTES);
      CHECK(got.node == node && got.tag == number && got.bytes == length_of(number));
      for (size_t index = 0; index < got.bytes; ++index) {
        CHECK(buffer[1 + index] == byte_of(node, number, index));
      }
    }
  }
}

static void tags_and_short_buffers(void) {
  char buffer[] = "......";
  noc_send(noc_node(), 1, "first", 5);
  noc_send(noc_node(), 2, "second", 6);
  CHECK(noc_receive(NOC_ANY, 2, buffer, 3).bytes == 6);
  CHECK(buffer[2] == 'c' && buffer[3] == '.');
  CHECK(noc_receive(NOC_ANY, NOC_ANY, buffer, sizeof buffer).tag == 1);
  CHECK(buffer[4] == 't' && buffer[5] == '.');
}

static void refused_sends(void) {
  CHECK(noc_send(noc_node_count(), 0, "", 1) == NOC_NO_SUCH_NODE);
  CHECK(noc_send(0, NOC_MAX_TAG + 1, "", 1) == NOC_BAD_TAG);
  CHECK(noc_send(0, 0, "", noc_max_message_bytes() + 1) == NOC_TOO_LONG);
  CHECK(noc_send(0, 0, (const void*)0x1000, 4) == NOC_OUTSIDE_RAM);
}

/* The last PE comes late, and nobody may leave before it has come. */
static void barrier_waits(void) {
  const uint64_t late = (noc_cycles() / 1000000 + 2) * 1000000;
  if (noc_rank() == noc_pe_count() - 1) {
    noc_sleep(late - noc_cycles());
  }
  noc_barrier();
  CHECK(noc_cycles() >= late);
}

static void on_message(const noc_envelope* envelope, const void* data) {
  CHECK(envelope->tag == handled && *(const unsigned*)data == handled * 3);
  all_handled = ++handled == MESSAGES;
}

static void on_sent(void* context) { *(volatile int*)context = 1; }

/* Only interrupts can end these loops. */
static void interrupt_driven_ring(void) {
  noc_on_message(on_message);
  for (unsigned number = 0; number < MESSAGES; ++number) {
    const unsigned value = number * 3;
    sent = 0;
    CHECK(noc_send_async(noc_node_of_rank((noc_rank() + 1) % noc_pe_count()), number, &value,
                         sizeof value, on_sent, (void*)&sent) == NOC_OK);
    while (!sent) {
    }
  }
  while (!all_handled) {
  }
}

int main(void) {
  all_to_all();
  noc_barrier();
  tags_and_short_buffers();
  refused_sends();
  noc_barrier();
  barrier_waits();
  interrupt_driven_ring();
  noc_barrier();
  return 0;
}
