#include <algorithm>

#include "platform/workload/traffic_pattern.h"

namespace nocvp {
namespace {

// A share of the packets goes to a node within some hops, each equally likely; the rest anywhere.
class LocalPattern final : public UniformPattern {
 public:
  explicit LocalPattern(const Config& config)
      : UniformPattern(config),
        hops_(config.traffic.local_hops),
        fraction_(config.traffic.local_fraction) {}

  NodeId destination(NodeId source, RandomStream& random) const override {
    if (!random.chance(fraction_)) {
      return UniformPattern::destination(source, random);
    }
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

 private:
  unsigned draw_near(unsigned position, unsigned size, RandomStream& random) const {
    const unsigned first = position - std::min(position, hops_);
    return first + random.below(std::min(position + hops_ + 1, size) - first);
  }

  unsigned hops_;
  double fraction_;
};

const bool kLocalRegistered = PatternRegistry::add<LocalPattern>("local");

}  // namespace
}  // namespace nocvp
