// The classic permutations, as Dally and Towles define them.

#include "hw/util/bits.h"
#include "platform/model/traffic/traffic_pattern.h"

namespace nocvp {
namespace {

NodeId transpose(const Grid& grid, NodeId node) {
  return grid.node(grid.y(node), grid.x(node), grid.z(node));
}

NodeId antitranspose(const Grid& grid, NodeId node) {
  return grid.node(grid.width - 1 - grid.y(node), grid.height - 1 - grid.x(node), grid.z(node));
}

NodeId swap_outer_bits(const Grid& grid, NodeId node) {
  const std::uint32_t outer = grid.nodes() / 2 | 1;
  return NodeId{count_bits(raw(node) & outer) == 1 && outer != 1 ? raw(node) ^ outer : raw(node)};
}

NodeId bit_complement(const Grid& grid, NodeId node) {
  return NodeId{~raw(node) & (grid.nodes() - 1)};
}

NodeId bit_reverse(const Grid& grid, NodeId node) {
  std::uint32_t reversed = 0;
  for (unsigned index = 0; index < lowest_bit(grid.nodes()); ++index) {
    reversed = reversed << 1 | (raw(node) >> index & 1);
  }
  return NodeId{reversed};
}

NodeId rotate_left(const Grid& grid, NodeId node) {
  const std::uint32_t doubled = 2 * raw(node);
  return NodeId{doubled % grid.nodes() + doubled / grid.nodes()};
}

// Moves a node along each dimension by what `step` gives for that side.
template <class Step>
NodeId shifted(const Grid& grid, NodeId node, Step step) {
  Coordinates place = grid.place(node);
  for (unsigned dimension = 0; dimension < kDimensions; ++dimension) {
    const unsigned side = grid.sides()[dimension];
    place[dimension] = (place[dimension] + step(side)) % side;
  }
  return grid.node(place);
}

NodeId tornado(const Grid& grid, NodeId node) {
  return shifted(grid, node, [](unsigned side) { return (side + 1) / 2 - 1; });
}

NodeId neighbor(const Grid& grid, NodeId node) {
  return shifted(grid, node, [](unsigned /*side*/) { return 1; });
}

const bool kPermutationsRegistered =
    add_permutation("transpose", SizeNeed::kSquare, transpose) &&
    add_permutation("antitranspose", SizeNeed::kSquare, antitranspose) &&
    add_permutation("butterfly", SizeNeed::kPowerOfTwo, swap_outer_bits) &&
    add_permutation("bitcomp", SizeNeed::kPowerOfTwo, bit_complement) &&
    add_permutation("bitrev", SizeNeed::kPowerOfTwo, bit_reverse) &&
    add_permutation("shuffle", SizeNeed::kPowerOfTwo, rotate_left) &&
    add_permutation("tornado", SizeNeed::kCoordinates, tornado) &&
    add_permutation("neighbor", SizeNeed::kCoordinates, neighbor);

}  // namespace
}  // namespace nocvp
