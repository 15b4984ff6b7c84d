#include <algorithm>
#include <vector>

#include "platform/config/key_table.h"
#include "platform/model/traffic/traffic_pattern.h"

namespace nocvp {
namespace {

struct HotspotParameters {
  std::vector<ForNodes<double>> weights;
};

// A share of the packets goes to one of the hotspots, and the rest anywhere. A node that is the
// only hotspot sends uniformly, unless it may address itself.
class HotspotPattern final : public UniformPattern {
 public:
  HotspotPattern(const Config& config, const Topology& topology)
      : UniformPattern(config, topology), fraction_(config.traffic.hotspot_fraction) {
    const auto weights =
        spread_over(config.own<HotspotParameters>().weights, grid().nodes(), "node", "a weight");
    for (std::uint32_t node = 0; node < grid().nodes(); ++node) {
      if (weights[node] != nullptr) {
        hotspots_.push_back(NodeId{node});
        weights_.push_back(weights[node]->value);
        weights_so_far_.push_back(weights_.back() +
                                  (node == raw(hotspots_[0]) ? 0 : weights_so_far_.back()));
      }
    }
    if (hotspots_.empty()) {
      hotspots_ = config.traffic.hotspot_nodes.resolve(grid().nodes(),
                                                       config.where("traffic.hotspot_nodes"));
      weights_.resize(hotspots_.size(), 1);
    } else if (config.traffic.hotspot_nodes.text() != TrafficConfig{}.hotspot_nodes.text()) {
      throw InputError(config.where("traffic.hotspot_weights"),
                       "this names the hotspots, as does traffic.hotspot_nodes; keep one");
    }
  }

  NodeId destination(NodeId source, RandomStream& random) const override {
    const bool has_target = include_self() || hotspots_.size() > 1 || hotspots_[0] != source;
    if (has_target && random.chance(fraction_)) {
      NodeId hotspot{};
      do {
        hotspot = draw_hotspot(random);
      } while (hotspot == source && !include_self());
      return hotspot;
    }
    return UniformPattern::destination(source, random);
  }

  [[nodiscard]] std::optional<DestinationShares> shares(NodeId source) const override {
    DestinationShares shares;
    double total = 0;
    for (std::size_t index = 0; index < hotspots_.size(); ++index) {
      if (hotspots_[index] != source || include_self()) {
        total += shares.nodes.emplace_back(hotspots_[index], weights_[index]).second;
      }
    }
    for (auto& target : shares.nodes) {
      target.second *= fraction_ / total;
    }
    shares.uniform = shares.nodes.empty() ? 1 : 1 - fraction_;
    return shares;
  }

 private:
  NodeId draw_hotspot(RandomStream& random) const {
    if (weights_so_far_.empty()) {
      return hotspots_[random.below(hotspots_.size())];
    }
    return hotspots_[std::lower_bound(weights_so_far_.begin(), weights_so_far_.end() - 1,
                                      random.fraction() * weights_so_far_.back()) -
                     weights_so_far_.begin()];
  }

  std::vector<NodeId> hotspots_;
  std::vector<double> weights_;
  std::vector<double> weights_so_far_;  // empty unless weights are given
  double fraction_;
};

void declare_hotspot_keys(KeyTable& keys) {
  TrafficConfig& traffic = keys.config().traffic;
  keys.add({"traffic.hotspot_nodes", "", "Nodes that are the hotspots of the hotspot pattern"},
           values::nodes(traffic.hotspot_nodes));
  keys.add({"traffic.hotspot_weights", "",
            "Hotspots with the weights by which they share their packets, in place of "
            "traffic.hotspot_nodes"},
           values::node_numbers(keys.parameters<HotspotParameters>().weights, 1e-3, 1e6,
                                "{0: 3, 15: 1}"));
  keys.real(
      {"traffic.hotspot_fraction", "",
       "Share of the packets that the hotspot pattern aims at a hotspot; the rest is uniform"},
      traffic.hotspot_fraction, 0, 1);
}

const bool kHotspotRegistered =
    PatternRegistry::add<HotspotPattern>("hotspot", declare_hotspot_keys);

}  // namespace
}  // namespace nocvp
