#include <algorithm>

#include "platform/config/key_table.h"
#include "platform/model/traffic/traffic_pattern.h"

namespace nocvp {
namespace {

// A share of the packets goes to a node within traffic.local_hops, each equally likely, and the
// rest anywhere. A node with no other that near sends all its packets anywhere.
class LocalPattern final : public UniformPattern {
 public:
  LocalPattern(const Config& config, const Topology& topology)
      : UniformPattern(config, topology),
        topology_(topology),
        hops_(config.traffic.local_hops),
        fraction_(config.traffic.local_fraction),
        nodes_of_routers_(topology.routers),
        neighbourhoods_(topology.nodes()) {
    for (std::uint32_t node = 0; node < topology.nodes(); ++node) {
      nodes_of_routers_[raw(topology.attachments[node].router)].push_back(NodeId{node});
    }
  }

  NodeId destination(NodeId source, RandomStream& random) const override {
    if (!random.chance(fraction_)) {
      return UniformPattern::destination(source, random);
    }
    if (topology_.is_flat_mesh()) {
      return draw_on_mesh(source, random);
    }
    const std::vector<NodeId>& near = neighbourhood(source);
    return near.empty() ? UniformPattern::destination(source, random)
                        : near[random.below(near.size())];
  }

  [[nodiscard]] std::optional<DestinationShares> shares(NodeId source) const override {
    return shares_with(neighbourhood(source), fraction_);
  }

 private:
  // Draws a nearby node by rejection sampling, which needs no list of neighbours, however far the
  // reach.
  NodeId draw_on_mesh(NodeId source, RandomStream& random) const {
    const unsigned x = grid().x(source);
    const unsigned y = grid().y(source);
    while (true) {
      const unsigned to_x = draw_near(x, grid().width, random);
      const unsigned to_y = draw_near(y, grid().height, random);
      const unsigned hops =
          std::max(x, to_x) - std::min(x, to_x) + std::max(y, to_y) - std::min(y, to_y);
      if (hops <= hops_ && (hops != 0 || include_self())) {
        return grid().node(to_x, to_y);
      }
    }
  }

  unsigned draw_near(unsigned position, unsigned size, RandomStream& random) const {
    const unsigned first = position - std::min(position, hops_);
    return first + random.below(std::min(position + hops_ + 1, size) - first);
  }

  const std::vector<NodeId>& neighbourhood(NodeId source) const {
    constexpr std::size_t kMostKept = std::size_t{1} << 26;
    if (kept_ > kMostKept) {
      neighbourhoods_ = std::vector<std::vector<NodeId>>(topology_.nodes());
      kept_ = 0;
    }
    std::vector<NodeId>& near = neighbourhoods_[raw(source)];
    if (near.empty()) {
      for (const auto& reached :
           topology_.routers_within(topology_.attachments[raw(source)].router, hops_)) {
        const std::vector<NodeId>& nodes = nodes_of_routers_[raw(reached.first)];
        std::copy_if(nodes.begin(), nodes.end(), std::back_inserter(near),
                     [&](NodeId node) { return node != source || include_self(); });
      }
      kept_ += near.size();
    }
    return near;
  }

  const Topology& topology_;
  unsigned hops_;
  double fraction_;
  std::vector<std::vector<NodeId>> nodes_of_routers_;
  mutable std::vector<std::vector<NodeId>> neighbourhoods_;  // for each source, built on first use
  mutable std::size_t kept_ = 0;
};

void declare_local_keys(KeyTable& keys) {
  TrafficConfig& traffic = keys.config().traffic;
  keys.whole({"traffic.local_hops", "hops",
              "Greatest distance at which the local pattern counts a node as near"},
             traffic.local_hops, 1, kMaxNodes);
  keys.real(
      {"traffic.local_fraction", "",
       "Share of the packets that the local pattern aims at a near node; the rest is uniform"},
      traffic.local_fraction, 0, 1);
}

const bool kLocalRegistered = PatternRegistry::add<LocalPattern>("local", declare_local_keys);

}  // namespace
}  // namespace nocvp
