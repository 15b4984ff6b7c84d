#include <algorithm>
#include <vector>

#include "platform/config/key_table.h"
#include "platform/model/traffic/traffic_pattern.h"

namespace nocvp {
namespace {

// A share of the packets goes to one of the hotspots, and the rest anywhere. A node that is the
// only hotspot sends uniformly, unless it may address itself.
class HotspotPattern final : public UniformPattern {
 public:
  HotspotPattern(const Config& config, const Topology& topology)
      : UniformPattern(config, topology),
        hotspots_(config.traffic.hotspot_nodes.resolve(grid().nodes(),
                                                       config.where("traffic.hotspot_nodes"))),
        fraction_(config.traffic.hotspot_fraction) {}

  NodeId destination(NodeId source, RandomStream& random) const override {
    const bool has_target = include_self() || hotspots_.size() > 1 || hotspots_[0] != source;
    if (has_target && random.chance(fraction_)) {
      NodeId hotspot{};
      do {
        hotspot = hotspots_[random.below(hotspots_.size())];
      } while (hotspot == source && !include_self());
      return hotspot;
    }
    return UniformPattern::destination(source, random);
  }

  [[nodiscard]] std::optional<DestinationShares> shares(NodeId source) const override {
    std::vector<NodeId> targets;
    std::copy_if(hotspots_.begin(), hotspots_.end(), std::back_inserter(targets),
                 [&](NodeId hotspot) { return hotspot != source || include_self(); });
    return shares_with(targets, fraction_);
  }

 private:
  std::vector<NodeId> hotspots_;
  double fraction_;
};

void declare_hotspot_keys(KeyTable& keys) {
  TrafficConfig& traffic = keys.config().traffic;
  keys.add({"traffic.hotspot_nodes", "", "Nodes that are the hotspots of the hotspot pattern"},
           values::nodes(traffic.hotspot_nodes));
  keys.real(
      {"traffic.hotspot_fraction", "",
       "Share of the packets that the hotspot pattern aims at a hotspot; the rest is uniform"},
      traffic.hotspot_fraction, 0, 1);
}

const bool kHotspotRegistered =
    PatternRegistry::add<HotspotPattern>("hotspot", declare_hotspot_keys);

}  // namespace
}  // namespace nocvp
