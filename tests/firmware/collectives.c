/* Each PE checks each collective against what it works out alone. The calls follow each other with
 * no barrier, amid messages of the program's own. */

#include <string.h>

#include "check.h"
#include "noc.h"

static unsigned rank;
static unsigned pes;
static _Alignas(8) uint8_t mine[5000];
static _Alignas(8) uint8_t all[35 * 1100 + 8];

static uint8_t byte_of(unsigned owner, size_t index) { return (uint8_t)(owner * 37 + index % 251); }

static void fill(uint8_t* block, unsigned owner, size_t bytes) {
  for (size_t index = 0; index < bytes; ++index) {
    block[index] = byte_of(owner, index);
  }
}

static bool holds(const uint8_t* block, unsigned owner, size_t bytes) {
  size_t index = 0;
  while (index < bytes && block[index] == byte_of(owner, index)) {
    ++index;
  }
  return index == bytes;
}

static void check_broadcast(unsigned root, size_t bytes) {
  fill(mine + 1, rank, bytes);
  mine[1 + bytes] = (uint8_t)rank;
  CHECK(noc_broadcast(mine + 1, bytes, root) == NOC_OK);
  CHECK(holds(mine + 1, root, bytes) && mine[1 + bytes] == rank);
}

static void check_scatter_and_gather(unsigned root, size_t bytes) {
  for (unsigned each = 0; rank == root && each < pes; ++each) {
    fill(all + each * bytes, each + root, bytes);
  }
  memset(mine, 0xee, bytes + 1);
  CHECK(noc_scatter(rank == root ? all : NULL, mine, bytes, root) == NOC_OK);
  CHECK(holds(mine, rank + root, bytes) && mine[bytes] == 0xee);
  fill(mine, rank + 100, bytes);
  all[pes * bytes] = 0xee;
  CHECK(noc_gather(mine, rank == root ? all : NULL, bytes, root) == NOC_OK);
  for (unsigned each = 0; rank == root && each < pes; ++each) {
    CHECK(holds(all + each * bytes, each + 100, bytes));
  }
  CHECK(all[pes * bytes] == 0xee);
}

/* The floats are powers of two near 1, so that their sums and products are exact in any order. */
static uint64_t integer_of(unsigned owner) { return (owner + 3) * 0x9e3779b97f4a7c15U | 0x101; }
static float float_of(unsigned owner) {
  static const float values[] = {2, -0.5F, 4, 1, -0.25F};
  return values[owner % 5];
}

#define CHECK_OPERATION(type, name, value_of, operation, expression)                         \
  {                                                                                          \
    const unsigned root = ((name) + (operation)) % pes;                                      \
    type a = (type)value_of(0);                                                              \
    for (unsigned each = 1; each < pes; ++each) {                                            \
      const type b = (type)value_of(each);                                                   \
      a = (type)(expression);                                                                \
    }                                                                                        \
    type value = (type)value_of(rank);                                                       \
    type result = 0;                                                                         \
    CHECK(noc_reduce(&value, rank == root ? &result : NULL, 1, name, operation, root) == 0); \
    CHECK(noc_all_reduce(&value, &value, 1, name, operation) == NOC_OK);                     \
    CHECK(value == a && (rank != root || result == a));                                      \
  }

#define CHECK_ARITHMETIC(type, name, value_of, wide)                  \
  CHECK_OPERATION(type, name, value_of, NOC_SUM, (wide)a + (wide)b)   \
  CHECK_OPERATION(type, name, value_of, NOC_PRODUCT, (wide)a*(wide)b) \
  CHECK_OPERATION(type, name, value_of, NOC_MIN, a < b ? a : b)       \
  CHECK_OPERATION(type, name, value_of, NOC_MAX, a > b ? a : b)

#define CHECK_INTEGERS(type, name)                       \
  CHECK_ARITHMETIC(type, name, integer_of, uint64_t)     \
  CHECK_OPERATION(type, name, integer_of, NOC_AND, a& b) \
  CHECK_OPERATION(type, name, integer_of, NOC_OR, a | b) \
  CHECK_OPERATION(type, name, integer_of, NOC_XOR, a ^ b)

/* NOLINTNEXTLINE(readability-function-cognitive-complexity,readability-function-size) */
static void check_operations(void) {
  CHECK_INTEGERS(int32_t, NOC_INT32)
  CHECK_INTEGERS(uint32_t, NOC_UINT32)
  CHECK_INTEGERS(int64_t, NOC_INT64)
  CHECK_INTEGERS(uint64_t, NOC_UINT64)
  CHECK_ARITHMETIC(float, NOC_FLOAT, float_of, float)
  CHECK_ARITHMETIC(double, NOC_DOUBLE, float_of, double)
}

static void check_long_sum(size_t count) {
  uint32_t* const values = (uint32_t*)mine;
  for (size_t index = 0; index <= count; ++index) {
    values[index] = index + rank;
  }
  CHECK(noc_all_reduce(values, values, count, NOC_UINT32, NOC_SUM) == NOC_OK);
  for (size_t index = 0; index < count; ++index) {
    CHECK(values[index] == index * pes + pes * (pes - 1) / 2);
  }
  CHECK(values[count] == count + rank);
}

/* Joins runs of ranks, which works only from left to right. The third byte mixes in the order of
 * the operations, as the rounding of a sum does. */
static void join_runs(void* left, const void* right, size_t count) {
  uint8_t* low = left;
  for (const uint8_t* high = right; count != 0; --count, low += 3, high += 3) {
    CHECK(low[1] + 1 == high[0]);
    low[1] = high[1];
    low[2] = (uint8_t)(3 * low[2] + 5 * high[2] + 1);
  }
}

static void check_order(unsigned root, size_t count) {
  memset(mine, (int)rank, 3 * count);
  CHECK(noc_reduce_with(mine, all, count, 3, join_runs, root) == NOC_OK);
  CHECK(noc_all_reduce_with(mine, mine, count, 3, join_runs) == NOC_OK);
  CHECK(mine[3 * count - 3] == 0 && mine[3 * count - 2] == pes - 1);
  CHECK(rank != root || memcmp(all, mine, 3 * count) == 0);
}

static void check_refusals(void) {
  CHECK(noc_broadcast(mine, 4, pes) == NOC_NO_SUCH_NODE);
  CHECK(noc_scatter(all, mine, 4, pes) == NOC_NO_SUCH_NODE);
  CHECK(noc_gather(mine, all, 4, pes) == NOC_NO_SUCH_NODE);
  CHECK(noc_reduce(mine, all, 1, NOC_INT32, NOC_SUM, pes) == NOC_NO_SUCH_NODE);
  CHECK(noc_all_reduce(mine, all, 1, NOC_FLOAT, NOC_XOR) == NOC_BAD_OPERATION);
  CHECK(noc_all_reduce_with(mine, all, 1, NOC_MAX_ELEMENT_BYTES + 1, join_runs) == NOC_TOO_LONG);
  CHECK(noc_broadcast(mine, rank == 0 ? 500 : 400, 0) == (rank == 0 ? NOC_OK : NOC_MISMATCH));
  CHECK(noc_all_reduce(mine, all, 1, NOC_INT32, rank == 0 ? NOC_MIN : NOC_MAX) ==
        (pes == 1 ? NOC_OK : NOC_MISMATCH));
}

static volatile int handled;

static void on_message(const noc_envelope* envelope, const void* data) {
  CHECK(envelope->tag == 8 && envelope->bytes == 1 && *(const uint8_t*)data == envelope->node);
  ++handled;
}

int main(void) {
  rank = noc_rank();
  pes = noc_pe_count();
  const unsigned next = noc_node_of_rank((rank + 1) % pes);
  const uint8_t node = (uint8_t)noc_node();
  noc_send(next, NOC_MAX_TAG, &node, 1);
  static const size_t sizes[] = {0, 1, 112, 113, 300, 1100};
  for (unsigned step = 0; step < 6 || step < pes; ++step) {
    noc_sleep((rank + step) % 3 * 2000);
    check_broadcast(step % pes, step < 6 ? sizes[step] : 5);
    check_scatter_and_gather(step * 4 % pes, step < 6 ? sizes[step] : 5);
    check_order(step % pes, step == 2 ? 400 : 1);
  }
  check_refusals();
  noc_barrier();
  const noc_envelope from = noc_receive(NOC_ANY, NOC_ANY, mine, sizeof mine);
  CHECK(from.tag == NOC_MAX_TAG && from.bytes == 1 && mine[0] == from.node);
  check_operations();

  noc_on_message(on_message);
  noc_send(next, 8, &node, 1);
  check_broadcast(pes - 1, sizeof mine - 2);
  check_long_sum(0);
  check_long_sum(600);
  noc_wait_for(&handled);
  noc_barrier();
  CHECK(handled == 1);
  puts("PASS");
  return 0;
}
