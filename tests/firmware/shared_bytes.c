/* Each PE stores a word and a half in its own 16 bytes at 0xa0000000, copies them to the next 8 by
 * DMA through its RAM, and checks that it reads them back. It runs on any number of PEs. */

#include "check.h"
#include "noc.h"

typedef struct {
  uint32_t word;
  uint16_t half;
  uint8_t bytes[2];
} record;

int main(void) {
  static record copy;
  volatile record* const own = (volatile record*)0xa0000000 + 2 * noc_rank();
  own->word = 0x41424344;
  own->half = 0x4546;
  own->bytes[0] = 'G';
  own->bytes[1] = 'H';
  noc_cache_flush(own, sizeof copy);
  CHECK(noc_dma(&copy, own, sizeof copy) == NOC_OK);
  CHECK(copy.word == 0x41424344 && copy.half == 0x4546 && copy.bytes[0] == 'G');
  CHECK(noc_dma(own + 1, &copy, sizeof copy) == NOC_OK);
  CHECK(own[1].word == 0x41424344 && own[1].half == 0x4546 && own[1].bytes[1] == 'H');
  return 0;
}
