/* Each PE sends a few messages of growing length to the next, and checks those of the one before.
 * It is short, and runs on any number of PEs. */

#include <stdlib.h>

#include "noc.h"

enum { ROUNDS = 3, MOST_WORDS = 1 + 8 * ROUNDS };

int main(void) {
  const unsigned pes = noc_pe_count();
  const unsigned next = noc_node_of_rank((noc_rank() + 1) % pes);
  for (unsigned round = 0; round < ROUNDS; ++round) {
    unsigned words[MOST_WORDS];
    const unsigned count = 1 + 8 * round;
    for (unsigned index = 0; index < count; ++index) {
      words[index] = noc_node() + index;
    }
    noc_send(next, round, words, count * sizeof words[0]);
    const noc_envelope from = noc_receive(NOC_ANY, (int)round, words, sizeof words);
    if (words[count - 1] != from.node + count - 1) {
      return EXIT_FAILURE;
    }
  }
  return EXIT_SUCCESS;
}
