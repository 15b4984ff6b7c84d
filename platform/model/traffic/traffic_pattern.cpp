#include "platform/model/traffic/traffic_pattern.h"

#include <vector>

#include "platform/io/errors.h"

namespace nocvp {
namespace {

// The pattern `uniform`. It is a class of its own because other patterns derive from
// UniformPattern, and must not inherit these shares.
class PlainUniformPattern final : public UniformPattern {
 public:
  using UniformPattern::UniformPattern;

  [[nodiscard]] std::optional<DestinationShares> shares(NodeId /*source*/) const override {
    return DestinationShares{1};
  }
};

class PermutationPattern final : public TrafficPattern {
 public:
  PermutationPattern(const Config& config, const Grid& grid, SizeNeed need,
                     const std::function<NodeId(const Grid&, NodeId)>& destination_of)
      : include_self_(config.traffic.include_self), need_(need) {
    for (std::uint32_t node = 0; node < grid.nodes(); ++node) {
      destinations_.push_back(destination_of(grid, NodeId{node}));
    }
  }

  [[nodiscard]] bool sends(NodeId source) const override {
    return include_self_ || destinations_[raw(source)] != source;
  }

  NodeId destination(NodeId source, RandomStream& /*random*/) const override {
    return destinations_[raw(source)];
  }

  [[nodiscard]] std::optional<DestinationShares> shares(NodeId source) const override {
    return DestinationShares{0, {{destinations_[raw(source)], 1}}};
  }

  [[nodiscard]] bool uses_coordinates() const override { return need_ == SizeNeed::kCoordinates; }

 private:
  bool include_self_;
  SizeNeed need_;
  std::vector<NodeId> destinations_;
};

void check_size(const Config& config, const Grid& grid, SizeNeed need) {
  const bool power_of_two = (grid.nodes() & (grid.nodes() - 1)) == 0;
  if ((need == SizeNeed::kSquare && grid.width != grid.height) ||
      (need == SizeNeed::kPowerOfTwo && !power_of_two)) {
    throw InputError(
        config.where("traffic.pattern"),
        "{} needs {}, and network.size is {}{}; change one of the two", config.traffic.pattern,
        need == SizeNeed::kSquare ? "a square network" : "a power of two of nodes",
        config.network.size.text(),
        grid.nodes() == config.network.size.nodes()
            ? ""
            : fmt::format(", on which network.concentration makes a grid of {}x{} nodes",
                          grid.width, grid.height * grid.depth));
  }
}

const bool kUniformRegistered = PatternRegistry::add<PlainUniformPattern>("uniform");

}  // namespace

DestinationShares UniformPattern::shares_with(const std::vector<NodeId>& targets, double fraction) {
  DestinationShares shares{targets.empty() ? 1 : 1 - fraction};
  for (const NodeId target : targets) {
    shares.nodes.emplace_back(target, fraction / static_cast<double>(targets.size()));
  }
  return shares;
}

PatternRegistry::Factory permutation_factory(
    SizeNeed need, const std::function<NodeId(const Grid&, NodeId)>& destination_of) {
  return [need, destination_of](const Config& config, const Topology& topology) {
    check_size(config, topology.grid, need);
    return std::make_unique<PermutationPattern>(config, topology.grid, need, destination_of);
  };
}

}  // namespace nocvp
