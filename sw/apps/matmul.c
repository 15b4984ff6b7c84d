/* C = A * B, spread over however many PEs there are.
 *
 * C is cut into square tiles, dealt out to the PEs in turn. For each tile the first PE sends some
 * rows of A and some columns of B, and gets the tile back. It then checks the whole product. The
 * matrices have 32 rows, and more where there are over 64 PEs, so that each PE has a tile. */

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

#include "noc.h"

enum { TILE = 4, FEWEST_TILES_A_SIDE = 8 };

/* A result's tag is the number of its tile. */
enum { ROWS_TAG = NOC_MAX_TAG - 1, COLUMNS_TAG = NOC_MAX_TAG };

typedef struct {
  int32_t values[TILE][TILE];
} tile;

static unsigned tiles_a_side = FEWEST_TILES_A_SIDE;
static unsigned tile_count;
static unsigned size;

static void* allocate(size_t bytes) {
  void* const memory = calloc(1, bytes);
  if (memory == NULL) {
    puts("matmul: out of memory; raise pe.memory_kib");
    exit(EXIT_FAILURE);
  }
  return memory;
}

static uint32_t next_random(void) {
  static uint32_t state = 1;
  state = state * 1664525 + 1013904223;
  return state;
}

/* All three matrices are little-endian, so that PEs of both kinds can share them. */
static int32_t number_of(int16_t entry) { return (int16_t)noc_little16(entry); }

static int16_t* random_matrix(void) {
  int16_t* const matrix = allocate(size * size * sizeof *matrix);
  for (unsigned index = 0; index < size * size; ++index) {
    matrix[index] = (int16_t)noc_little16((next_random() >> 24) - 128);
  }
  return matrix;
}

/* B is stored by columns, so both operands are TILE runs of `size` numbers. */
static void multiply(const int16_t* rows, const int16_t* columns, tile* product) {
  for (unsigned row = 0; row < TILE; ++row) {
    for (unsigned column = 0; column < TILE; ++column) {
      int32_t sum = 0;
      for (unsigned k = 0; k < size; ++k) {
        sum += number_of(rows[row * size + k]) * number_of(columns[column * size + k]);
      }
      product->values[row][column] = (int32_t)noc_little32(sum);
    }
  }
}

static size_t strip_bytes(void) { return TILE * size * sizeof(int16_t); }

static void work(void) {
  const unsigned leader = noc_node_of_rank(0);
  int16_t* const rows = allocate(strip_bytes());
  int16_t* const columns = allocate(strip_bytes());
  for (unsigned number = noc_rank(); number < tile_count; number += noc_pe_count()) {
    noc_receive((int)leader, ROWS_TAG, rows, strip_bytes());
    noc_receive((int)leader, COLUMNS_TAG, columns, strip_bytes());
    tile product;
    multiply(rows, columns, &product);
    noc_send(leader, number, &product, sizeof product);
  }
  free(rows);
  free(columns);
}

static const int16_t* rows_for(const int16_t* a, unsigned number) {
  return a + number / tiles_a_side * TILE * size;
}

static const int16_t* columns_for(const int16_t* b, unsigned number) {
  return b + number % tiles_a_side * TILE * size;
}

/* Deals out the tiles in rounds, one for each PE, and collects the results of each round. */
static void spread(const int16_t* a, const int16_t* b, tile* c) {
  const unsigned pes = noc_pe_count();
  for (unsigned first = 0; first < tile_count; first += pes) {
    const unsigned end = first + pes < tile_count ? first + pes : tile_count;
    for (unsigned number = first + 1; number < end; ++number) {
      const unsigned node = noc_node_of_rank(number - first);
      noc_send(node, ROWS_TAG, rows_for(a, number), strip_bytes());
      noc_send(node, COLUMNS_TAG, columns_for(b, number), strip_bytes());
    }
    multiply(rows_for(a, first), columns_for(b, first), &c[first]);
    for (unsigned answers = first + 1; answers < end; ++answers) {
      tile product;
      const unsigned number = noc_receive(NOC_ANY, NOC_ANY, &product, sizeof product).tag;
      c[number] = product;
    }
  }
}

/* Freivalds's check: C * x = A * (B * x) modulo 2^32, for a random x. Its entries are odd, so no
 * single wrong number in C can hide. Also sums up C * x. */
static bool check(const int16_t* a, const int16_t* b, const tile* c, uint32_t* checksum) {
  uint32_t* const x = allocate(2 * size * sizeof *x);
  uint32_t* const bx = x + size;
  for (unsigned index = 0; index < size; ++index) {
    x[index] = next_random() | 1;
  }
  for (unsigned row = 0; row < size; ++row) {
    bx[row] = 0;
    for (unsigned k = 0; k < size; ++k) {
      bx[row] += (uint32_t)number_of(b[k * size + row]) * x[k];
    }
  }
  bool right = true;
  for (unsigned row = 0; row < size; ++row) {
    uint32_t abx = 0;
    uint32_t cx = 0;
    for (unsigned k = 0; k < size; ++k) {
      abx += (uint32_t)number_of(a[row * size + k]) * bx[k];
      cx +=
          noc_little32(c[row / TILE * tiles_a_side + k / TILE].values[row % TILE][k % TILE]) * x[k];
    }
    right = right && abx == cx;
    *checksum += cx;
  }
  free(x);
  return right;
}

static int lead(void) {
  int16_t* const a = random_matrix();
  int16_t* const b = random_matrix();
  tile* const c = allocate(tile_count * sizeof *c);
  const uint64_t start = noc_cycles();
  spread(a, b, c);
  const unsigned long cycles = (unsigned long)(noc_cycles() - start);
  uint32_t checksum = 0;
  const bool right = check(a, b, c, &checksum);
  printf("matmul: %ux%u product on %u PEs in %lu cycles, checksum %08lx: %s\n", size, size,
         noc_pe_count(), cycles, (unsigned long)checksum, right ? "PASS" : "FAIL");
  free(a);
  free(b);
  free(c);
  return right ? EXIT_SUCCESS : EXIT_FAILURE;
}

int main(void) {
  while (tiles_a_side * tiles_a_side < noc_pe_count()) {
    ++tiles_a_side;
  }
  tile_count = tiles_a_side * tiles_a_side;
  size = tiles_a_side * TILE;
  if (noc_rank() == 0) {
    return lead();
  }
  work();
  return EXIT_SUCCESS;
}
