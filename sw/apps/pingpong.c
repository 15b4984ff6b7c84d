/* The first PE times round trips to the last one, which answers from its interrupt handler. A lone
 * PE plays against itself. */

#include <stdio.h>

#include "noc.h"

enum { PING, PONG, STOP };
enum { ROUNDS = 8, MOST_WORDS = 256 };

static volatile int stopped;

static void answer(const noc_envelope* envelope, const void* data) {
  if (envelope->tag == PING) {
    noc_send(envelope->node, PONG, data, envelope->bytes);
  } else {
    stopped = 1;
  }
}

/* Returns the mean cycles of a round trip, or 0 if a message came back changed. */
static unsigned time_round_trips(unsigned partner, unsigned words) {
  static uint32_t sent[MOST_WORDS];
  static uint32_t returned[MOST_WORDS];
  const size_t bytes = words * sizeof sent[0];
  unsigned cycles = 0;
  for (unsigned round = 1; round <= ROUNDS; ++round) {
    for (unsigned word = 0; word < words; ++word) {
      sent[word] = (round * MOST_WORDS + word) * 0x9e3779b9;
    }
    const uint64_t start = noc_cycles();
    noc_send(partner, PING, sent, bytes);
    if (partner == noc_node()) {
      noc_receive((int)partner, PING, returned, bytes);
    } else {
      noc_receive((int)partner, PONG, returned, bytes);
    }
    cycles += (unsigned)(noc_cycles() - start);
    for (unsigned word = 0; word < words; ++word) {
      if (returned[word] != sent[word]) {
        return 0;
      }
    }
  }
  return cycles / ROUNDS;
}

static int play(unsigned partner) {
  for (unsigned words = 1; words <= MOST_WORDS; words *= 16) {
    const unsigned cycles = time_round_trips(partner, words);
    if (cycles == 0) {
      puts("pingpong: FAIL, a message came back changed");
      return 1;
    }
    printf("pingpong: %4u bytes to node %u and back in %u cycles\n", 4 * words, partner, cycles);
  }
  if (partner != noc_node()) {
    noc_send(partner, STOP, NULL, 0);
  }
  puts("pingpong: PASS");
  return 0;
}

int main(void) {
  const unsigned last_rank = noc_pe_count() - 1;
  if (noc_rank() == 0) {
    return play(noc_node_of_rank(last_rank));
  }
  if (noc_rank() == last_rank) {
    noc_on_message(answer);
    noc_wait_for(&stopped);
  }
  return 0;
}
