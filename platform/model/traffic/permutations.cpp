// The classic permutations, as Dally and Towles define them.

#include <numeric>

#include "hw/util/bits.h"
#include "platform/io/errors.h"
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

// Registers a pattern that moves a node along each dimension by what `step` gives for that side.
bool add_shift(const char* name, unsigned (*step)(unsigned side)) {
  return PatternRegistry::add(name, [step](const Config& config, const Topology& topology) {
    const auto shifted = [&](const Grid& /*grid*/, NodeId node) {
      std::uint32_t id = 0;
      std::uint32_t stride = 1;
      for (const unsigned side : topology.node_sides) {
        id += (raw(node) / stride + step(side)) % side * stride;
        stride *= side;
      }
      return NodeId{id};
    };
    return permutation_factory(SizeNeed::kCoordinates, shifted)(config, topology);
  });
}

// Swaps the upper and the lower half of an id's bits, which on a square mesh is `transpose`.
std::unique_ptr<TrafficPattern> make_bit_transpose(const Config& config, const Topology& topology) {
  const unsigned side = 1U << (lowest_bit(topology.nodes()) / 2);
  if (side * side != topology.nodes()) {
    throw InputError(config.where("traffic.pattern"),
                     "bit_transpose needs a power of four of nodes, and there are {}; change the "
                     "pattern or network.size",
                     topology.nodes());
  }
  return permutation_factory(SizeNeed::kNone, [side](const Grid& /*grid*/, NodeId node) {
    return transpose({side, side}, node);
  })(config, topology);
}

struct PermutationParameters {
  std::uint64_t seed = 0;
};

// Unless a node may address itself, the permutation is drawn until it moves every node.
std::unique_ptr<TrafficPattern> make_random_permutation(const Config& config,
                                                        const Topology& topology) {
  const std::uint64_t own_seed = config.own<PermutationParameters>().seed;
  RandomStream random(own_seed != 0 ? own_seed : config.seed, "permutation");
  std::vector<std::uint32_t> targets(topology.nodes());
  std::iota(targets.begin(), targets.end(), 0);
  bool has_fixed_node = false;
  do {
    has_fixed_node = false;
    for (std::uint32_t node = 0; node < targets.size(); ++node) {
      std::swap(targets[node], targets[node + random.below(targets.size() - node)]);
      has_fixed_node = has_fixed_node || targets[node] == node;
    }
  } while (has_fixed_node && !config.traffic.include_self && targets.size() > 1);
  return permutation_factory(SizeNeed::kNone, [&](const Grid& /*grid*/, NodeId node) {
    return NodeId{targets[raw(node)]};
  })(config, topology);
}

void declare_permutation_key(KeyDeclarer& keys) {
  keys.whole({"traffic.permutation_seed", "",
              "Seed from which the pattern random_permutation is drawn; 0 means the run's seed"},
             keys.parameters<PermutationParameters>().seed, 0, UINT64_MAX);
}

const bool kPermutationsRegistered =
    add_permutation("transpose", SizeNeed::kSquare, transpose) &&
    add_permutation("antitranspose", SizeNeed::kSquare, antitranspose) &&
    add_permutation("butterfly", SizeNeed::kPowerOfTwo, swap_outer_bits) &&
    add_permutation("bitcomp", SizeNeed::kPowerOfTwo, bit_complement) &&
    add_permutation("bitrev", SizeNeed::kPowerOfTwo, bit_reverse) &&
    add_permutation("shuffle", SizeNeed::kPowerOfTwo, rotate_left) &&
    add_shift("tornado", [](unsigned side) { return (side + 1) / 2 - 1; }) &&
    add_shift("neighbor", [](unsigned /*side*/) { return 1U; }) &&
    PatternRegistry::add("bit_transpose", make_bit_transpose) &&
    PatternRegistry::add("random_permutation", make_random_permutation, declare_permutation_key);

}  // namespace
}  // namespace nocvp
