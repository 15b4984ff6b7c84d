#include "platform/model/analysis/escape_analysis.h"

#include <algorithm>

#include "hw/util/digraph.h"

namespace nocvp {
namespace {

struct EscapeFinder final : RouteWalker::Visitor {
  explicit EscapeFinder(const RoutedNetwork& routed)
      : network(routed), is_escape(routed.channels()) {}

  void visit(const RouteWalker::Step& step) override {
    const Route& route = step.route;
    network.visit_channels(
        step.router, route.has_escape() ? Route(route.escape_output, route.escape_vcs) : route,
        [&](Channel channel) { is_escape[channel] = true; });
  }

  const RoutedNetwork& network;
  std::vector<bool> is_escape;
};

// The graph has too many edges to keep. Instead, each walk raises each escape channel above all
// that it can wait for, as Bellman and Ford find longest paths. Either the ranks settle, or the
// channels that raised each other form a cycle.
class EscapeRanker final : public RouteWalker::Visitor {
 public:
  EscapeRanker(const RoutedNetwork& network, const std::vector<bool>& is_escape)
      : network_(network), is_escape_(is_escape), above_(network.channels()) {}

  void visit(const RouteWalker::Step& step) override {
    if (step.channel == kNoChannel) {
      return;
    }
    Above highest;
    network_.visit_channels(step.router, step.route, [&](Channel next) {
      const Above through = is_escape_[next] ? Above{above_[next].rank + 1, next} : above_[next];
      highest = through.rank > highest.rank ? through : highest;
    });
    if (!is_escape_[step.channel]) {
      above_[step.channel] = highest;
    } else if (highest.rank > above_[step.channel].rank) {
      above_[step.channel] = highest;
      has_raised_ = true;
    }
  }

  bool take_has_raised() { return std::exchange(has_raised_, false); }

  [[nodiscard]] std::vector<Channel> cycle() const {
    Digraph graph{above_.size(), {}};
    for (Channel channel = 0; channel < above_.size(); ++channel) {
      if (is_escape_[channel] && above_[channel].awaited != kNoChannel) {
        graph.edges.emplace_back(channel, above_[channel].awaited);
      }
    }
    return find_cycle(graph);
  }

 private:
  struct Above {
    std::uint64_t rank = 0;
    Channel awaited = kNoChannel;  // the escape channel from which the rank was taken
  };

  const RoutedNetwork& network_;
  const std::vector<bool>& is_escape_;
  std::vector<Above> above_;  // for an adaptive channel, valid only for the current packet
  bool has_raised_ = false;
};

}  // namespace

RoutingVerdict analyse_escape_routing(const RoutedNetwork& network) {
  EscapeFinder finder(network);
  RoutingVerdict verdict{RouteWalker(network).walk(finder), {}};
  if (verdict.fault.ends_walk()) {
    return verdict;
  }
  EscapeRanker ranker(network, finder.is_escape);
  do {
    RouteWalker(network).walk(ranker);
    verdict.cycle = ranker.cycle();
  } while (verdict.cycle.empty() && ranker.take_has_raised());
  return verdict;
}

}  // namespace nocvp
