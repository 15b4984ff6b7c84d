// The patterns in which each node draws from a few destinations of its own.
#include <algorithm>
#include <numeric>

#include "platform/io/errors.h"
#include "platform/model/traffic/traffic_pattern.h"

namespace nocvp {
namespace {

// A node's targets are equally likely, and one that is listed twice is twice as likely.
class FewTargetsPattern final : public TrafficPattern {
 public:
  template <class TargetsOf>
  FewTargetsPattern(const Config& config, unsigned nodes, TargetsOf targets_of) {
    for (std::uint32_t node = 0; node < nodes; ++node) {
      std::vector<std::uint32_t>& targets = targets_.emplace_back(targets_of(node));
      if (!config.traffic.include_self) {
        targets.erase(std::remove(targets.begin(), targets.end(), node), targets.end());
      }
    }
  }

  [[nodiscard]] bool sends(NodeId source) const override { return !targets_[raw(source)].empty(); }

  NodeId destination(NodeId source, RandomStream& random) const override {
    const std::vector<std::uint32_t>& targets = targets_[raw(source)];
    return NodeId{targets[random.below(targets.size())]};
  }

  [[nodiscard]] std::optional<DestinationShares> shares(NodeId source) const override {
    DestinationShares shares;
    const std::vector<std::uint32_t>& targets = targets_[raw(source)];
    for (const std::uint32_t target : targets) {
      shares.nodes.emplace_back(NodeId{target}, 1 / static_cast<double>(targets.size()));
    }
    return shares;
  }

 private:
  std::vector<std::vector<std::uint32_t>> targets_;
};

// `diagonal` and `asymmetric` are the usual hard cases for the allocator of a single switch.
std::unique_ptr<TrafficPattern> make_diagonal(const Config& config, const Topology& topology) {
  return std::make_unique<FewTargetsPattern>(config, topology.nodes(), [&](std::uint32_t node) {
    return std::vector{node, node, (node + 1) % topology.nodes()};
  });
}

std::unique_ptr<TrafficPattern> make_asymmetric(const Config& config, const Topology& topology) {
  const std::uint32_t half = topology.nodes() / 2;
  return std::make_unique<FewTargetsPattern>(config, topology.nodes(), [&](std::uint32_t node) {
    return half == 0 ? std::vector{node} : std::vector{node % half, node % half + half};
  });
}

// The worst case for the shortest paths of a dragonfly: all packets of a group need one link.
std::unique_ptr<TrafficPattern> make_next_group(const Config& config, const Topology& topology) {
  if (topology.shape != NetworkGraph::Shape::kDragonfly) {
    throw InputError(config.where("traffic.pattern"),
                     "next_group needs a dragonfly; change the pattern or network.topology");
  }
  const std::uint32_t group_nodes = topology.nodes() / topology.routers * topology.radix;
  return std::make_unique<FewTargetsPattern>(config, topology.nodes(), [&](std::uint32_t node) {
    std::vector<std::uint32_t> targets(group_nodes);
    std::iota(targets.begin(), targets.end(),
              (node / group_nodes + 1) * group_nodes % topology.nodes());
    return targets;
  });
}

const bool kFewTargetsRegistered = PatternRegistry::add("diagonal", make_diagonal) &&
                                   PatternRegistry::add("asymmetric", make_asymmetric) &&
                                   PatternRegistry::add("next_group", make_next_group);

}  // namespace
}  // namespace nocvp
