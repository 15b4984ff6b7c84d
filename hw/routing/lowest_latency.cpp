#include <functional>
#include <limits>
#include <queue>

#include "hw/routing/routing.h"
#include "hw/routing/table_cache.h"

namespace nocvp {
namespace {

// Routes along the path whose links have the least latency, and counts nothing for the routers on
// it, as BookSim's anynet does. Each router finds its paths by Dijkstra's search from itself, in
// which the lower id goes first among equals. It can deadlock.
class LowestLatencyRouting final : public Routing {
 public:
  explicit LowestLatencyRouting(const RoutingSetup& setup)
      : Routing(by_destination()), topology_(setup.topology), tables_(setup.topology.routers) {}

  [[nodiscard]] Route route(const RouteQuery& query) const override {
    const Attachment& target = topology_.exit_of(query.destination);
    if (query.router == target.router) {
      return {target.port};
    }
    const std::uint16_t output =
        tables_.get(query.router, [&] { return first_hops(query.router); })[raw(target.router)];
    return output == kUnreached ? Route() : Route(PortId{output});
  }

 private:
  static constexpr std::uint16_t kUnreached = 0xffff;

  [[nodiscard]] PortTableCache::Table first_hops(NodeId start) const {
    PortTableCache::Table hops(topology_.routers, kUnreached);
    std::vector<std::uint64_t> latencies(hops.size(), std::numeric_limits<std::uint64_t>::max());
    std::priority_queue<std::pair<std::uint64_t, NodeId>,
                        std::vector<std::pair<std::uint64_t, NodeId>>, std::greater<>>
        nearest;
    for (nearest.emplace(latencies[raw(start)] = 0, start); !nearest.empty();) {
      const auto [latency, router] = nearest.top();
      nearest.pop();
      for (const PortId output : topology_.outputs_to_routers(router)) {
        const Connection& link = topology_.link_from(router, output);
        if (latency + link.latency_cycles < latencies[raw(link.to)]) {
          nearest.emplace(latencies[raw(link.to)] = latency + link.latency_cycles, link.to);
          hops[raw(link.to)] = router == start ? raw(output) : hops[raw(router)];
        }
      }
    }
    return hops;
  }

  const Topology& topology_;
  PortTableCache tables_;
};

const bool kLowestLatencyRegistered = RoutingRegistry::add<LowestLatencyRouting>("lowest_latency");

}  // namespace
}  // namespace nocvp
