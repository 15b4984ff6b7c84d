/* Smooths a grid that lies in shared memory, and checks the result. Each PE owns a band of rows,
 * and reads the row above it and the row below it, the halo, from its neighbours' bands.
 * configs/stencil.yaml describes a chip for it. */

#include <stdint.h>
#include <stdio.h>

#include "noc.h"

enum { ROWS = 56, COLUMNS = 128, STEPS = 4 };

typedef uint32_t grid_row[COLUMNS];

/* Each step reads one of the two grids and writes the other. */
static grid_row (*const grids)[ROWS] = (grid_row(*)[ROWS])0xa0000000;

/* The grid wraps round at its edges. Its values are a product of two waves with a period of four
 * cells, so a step multiplies each by the weight of the centre, and any stale neighbour shows. */
enum { CENTRE_WEIGHT = 3 };

static uint32_t first_value(unsigned row, unsigned column) {
  static const int32_t down[4] = {2, 7, -2, -7};
  static const int32_t across[4] = {5, 11, -5, -11};
  return (uint32_t)(down[row % 4] * across[column % 4]);
}

static void smooth_row(const uint32_t* above, const uint32_t* row, const uint32_t* below,
                       uint32_t* result) {
  for (unsigned column = 0; column < COLUMNS; ++column) {
    result[column] = CENTRE_WEIGHT * row[column] + above[column] + below[column] +
                     row[(column - 1) % COLUMNS] + row[(column + 1) % COLUMNS];
  }
}

/* Caches are not coherent. The owner writes its outer rows back, and its neighbours then drop their
 * old copies of them. */
static void exchange_halo(grid_row* grid, unsigned first, unsigned end) {
  if (first < end) {
    noc_cache_clean(grid[first], sizeof(grid_row));
    noc_cache_clean(grid[end - 1], sizeof(grid_row));
  }
  noc_barrier();
  noc_cache_flush(grid[(first + ROWS - 1) % ROWS], sizeof(grid_row));
  noc_cache_flush(grid[end % ROWS], sizeof(grid_row));
}

int main(void) {
  const unsigned first = ROWS * noc_rank() / noc_pe_count();
  const unsigned end = ROWS * (noc_rank() + 1) / noc_pe_count();
  for (unsigned row = first; row < end; ++row) {
    for (unsigned column = 0; column < COLUMNS; ++column) {
      grids[0][row][column] = first_value(row, column);
    }
  }

  uint32_t gain = 1;
  for (unsigned step = 0; step < STEPS; ++step) {
    grid_row* const old = grids[step % 2];
    exchange_halo(old, first, end);
    for (unsigned row = first; row < end; ++row) {
      smooth_row(old[(row + ROWS - 1) % ROWS], old[row], old[(row + 1) % ROWS],
                 grids[(step + 1) % 2][row]);
    }
    gain *= CENTRE_WEIGHT;
  }

  for (unsigned row = first; row < end; ++row) {
    for (unsigned column = 0; column < COLUMNS; ++column) {
      if (grids[STEPS % 2][row][column] != gain * first_value(row, column)) {
        printf("row %u, column %u is wrong\n", row, column);
        return 1;
      }
    }
  }
  noc_cache_clean(grids[STEPS % 2][first], (end - first) * sizeof(grid_row));
  noc_barrier();
  if (noc_rank() == 0) {
    puts("the stencil has ended");
  }
  return 0;
}
