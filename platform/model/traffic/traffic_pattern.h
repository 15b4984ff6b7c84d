#pragma once

#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "hw/component/registry.h"
#include "hw/util/random.h"
#include "platform/config/config.h"

namespace nocvp {

// The chances with which a node addresses the others. They add up to one.
struct DestinationShares {
  // spread evenly over the nodes; includes the source only with traffic.include_self
  double uniform = 0;
  std::vector<std::pair<NodeId, double>> nodes{};
};

// Where the packets of synthetic traffic go. The constructor of a pattern throws an InputError if
// it does not fit the network. The topology outlives it.
class TrafficPattern {
 public:
  virtual ~TrafficPattern() = default;

  // Returns false for a node that sends nothing, such as one that could only address itself and may
  // not.
  [[nodiscard]] virtual bool sends(NodeId source) const = 0;
  virtual NodeId destination(NodeId source, RandomStream& random) const = 0;
  // Returns a source's rate in flits per cycle, if the pattern sets one in place of traffic.rate.
  [[nodiscard]] virtual std::optional<double> rate(NodeId /*source*/) const { return std::nullopt; }
  [[nodiscard]] virtual bool uses_traffic_rate() const { return true; }
  // Returns the distribution that destination() draws from, for a source that sends. With it, nocvp
  // can work out the highest rate that the busiest link allows.
  [[nodiscard]] virtual std::optional<DestinationShares> shares(NodeId /*source*/) const {
    return std::nullopt;
  }
  // Whether destinations follow from where the nodes lie in network.size.
  [[nodiscard]] virtual bool uses_coordinates() const { return false; }

  // A pattern whose flows switch on and off overrides these three, and its rate() is that with all
  // flows on. next_active() returns the first cycle from `from` on in which a flow of the source is
  // on. destination_at() returns nothing if the flow that it has drawn is off.
  [[nodiscard]] virtual bool is_timed() const { return false; }
  [[nodiscard]] virtual Cycle next_active(NodeId /*source*/, Cycle from) const { return from; }
  virtual std::optional<NodeId> destination_at(NodeId source, Cycle /*cycle*/,
                                               RandomStream& random) const {
    return destination(source, random);
  }
};

using PatternRegistry = Registry<TrafficPattern, const Config&, const Topology&>;

// A pattern in which all destinations are equally likely.
class UniformPattern : public TrafficPattern {
 public:
  UniformPattern(const Config& config, const Topology& topology)
      : grid_(topology.grid), include_self_(config.traffic.include_self) {}

  [[nodiscard]] bool sends(NodeId /*source*/) const override {
    return include_self_ || grid_.nodes() > 1;
  }

  NodeId destination(NodeId source, RandomStream& random) const override {
    if (include_self_) {
      return NodeId{random.below(grid_.nodes())};
    }
    const std::uint32_t other = random.below(grid_.nodes() - 1);
    return NodeId{other + (other >= raw(source) ? 1 : 0)};
  }

 protected:
  [[nodiscard]] const Grid& grid() const { return grid_; }
  [[nodiscard]] bool include_self() const { return include_self_; }
  // Returns shares in which `fraction` of the packets goes evenly to the targets, if there are any,
  // and the rest anywhere.
  static DestinationShares shares_with(const std::vector<NodeId>& targets, double fraction);

 private:
  Grid grid_;
  bool include_self_;
};

enum class SizeNeed : std::uint8_t { kNone, kSquare, kPowerOfTwo, kCoordinates };
PatternRegistry::Factory permutation_factory(
    SizeNeed need, const std::function<NodeId(const Grid&, NodeId)>& destination_of);

// Registers a pattern that gives each node one destination. It is static so that the registration
// counts as that of the file which calls it.
[[maybe_unused]] static bool add_permutation(
    const std::string& name, SizeNeed need,
    const std::function<NodeId(const Grid&, NodeId)>& destination_of) {
  return PatternRegistry::add(name, permutation_factory(need, destination_of));
}

}  // namespace nocvp
