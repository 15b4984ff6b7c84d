#include <limits>
#include <queue>

#include "hw/routing/routing.h"
#include "hw/routing/table_cache.h"

namespace nocvp {
namespace {

// Routes along the path that takes the fewest cycles in an empty network, on any graph. Among equal
// paths the lowest port wins. It can deadlock.
class ShortestPathRouting final : public Routing {
 public:
  explicit ShortestPathRouting(const RoutingSetup& setup)
      : Routing(by_destination()),
        topology_(setup.topology),
        router_cycles_(setup.router_cycles),
        tables_(setup.topology.routers) {}

  [[nodiscard]] Route route(const RouteQuery& query) const override {
    const Attachment& target = topology_.exit_of(query.destination);
    if (query.router == target.router) {
      return {target.port};
    }
    const std::uint16_t output =
        tables_.get(target.router, [&] { return table_for(target.router); })[raw(query.router)];
    return output == kNoOutput ? Route() : Route(PortId{output});
  }

 private:
  static constexpr std::uint16_t kNoOutput = 0xffff;

  // Finds each router's output by Dijkstra's search, backwards from the target.
  [[nodiscard]] PortTableCache::Table table_for(NodeId target) const {
    using Reach = std::pair<std::uint64_t, NodeId>;
    PortTableCache::Table outputs(topology_.routers, kNoOutput);
    std::vector<std::uint64_t> cycles(topology_.routers, std::numeric_limits<std::uint64_t>::max());
    std::priority_queue<Reach, std::vector<Reach>, std::greater<>> frontier;
    frontier.emplace(cycles[raw(target)] = 0, target);
    while (!frontier.empty()) {
      const auto [distance, router] = frontier.top();
      frontier.pop();
      for (const PortId input : topology_.inputs_from_routers(router)) {
        const Connection& link = topology_.link_into(router, input);
        const std::uint64_t further = distance + router_cycles_ + link.latency_cycles;
        std::uint64_t& known = cycles[raw(link.from)];
        if (further < known) {
          frontier.emplace(known = further, link.from);
          outputs[raw(link.from)] = raw(link.output);
        } else if (further == known) {
          outputs[raw(link.from)] =
              std::min<std::uint16_t>(outputs[raw(link.from)], raw(link.output));
        }
      }
    }
    return outputs;
  }

  const Topology& topology_;
  unsigned router_cycles_;
  PortTableCache tables_;
};

const bool kShortestPathRegistered = RoutingRegistry::add<ShortestPathRouting>("shortest_path");

}  // namespace
}  // namespace nocvp
