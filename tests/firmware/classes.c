/* The first PE sends the second a message in each of three classes, the longest first. */

#include "check.h"
#include "noc.h"

enum { CLASSES = 3, MOST_WORDS = 64 };

int main(void) {
  static unsigned words[MOST_WORDS];
  for (unsigned index = 0; index < CLASSES; ++index) {
    const unsigned count = MOST_WORDS >> (3 * index);
    if (noc_rank() == 0) {
      words[count - 1] = count;
      CHECK(noc_use_class(CLASSES - 1 - index) == NOC_OK);
      CHECK(noc_use_class(CLASSES) == NOC_NO_SUCH_CLASS);
      CHECK(noc_send(noc_node_of_rank(1), index, words, count * sizeof words[0]) == NOC_OK);
    } else {
      CHECK(noc_receive(NOC_ANY, NOC_ANY, words, sizeof words).tag == index);
      CHECK(words[count - 1] == count);
    }
  }
  return EXIT_SUCCESS;
}
