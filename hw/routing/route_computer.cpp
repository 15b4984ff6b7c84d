#include "hw/routing/route_computer.h"

#include "hw/util/random.h"

namespace nocvp {
namespace {

// The draws depend only on the seed, the packet and its place, and not on the order in which
// routers ask.
class RouterDecisions final : public RouteDecisions {
 public:
  RouterDecisions(std::uint64_t key, const Congestion* congestion)
      : key_(key), congestion_(congestion) {}

  unsigned draw(unsigned count) override {
    return chooser != nullptr ? choose(count)
                              : (scramble(key_ += kGoldenRatio) >> 32) * count >> 32;
  }
  const Congestion* congestion() override {
    if (congestion_ == nullptr) {
      throw std::logic_error("the routing reads congestion, and the router has not told it any");
    }
    return congestion_;
  }

 private:
  std::uint64_t key_;
  const Congestion* congestion_;
};

}  // namespace

Route RouteComputer::route_packet(RouteQuery query, const Packet& packet,
                                  const Congestion* congestion) const {
  const RoutingTraits& traits = routing_->traits();
  query.source = traits.reads_source ? packet.source : NodeId{0};
  query.message_class = traits.reads_class ? packet.message_class : ClassId{0};
  if (!traits.varies()) {
    return routing_->route(query);
  }
  RoutingMemory& memory = packet.routing;
  if (traits.has_state && std::exchange(memory.router, router_) != router_) {
    memory.brought = memory.taken;
  }
  query.state = memory.brought;
  RouterDecisions decisions(scramble(scramble(seed_ + kGoldenRatio) + raw(packet.id)) ^
                                (std::uint64_t{raw(router_)} << 32 | query.state),
                            congestion);
  query.decisions = &decisions;
  const Route route = routing_->route(query);
  memory.taken = traits.has_state ? route.state : 0;
  return route;
}

}  // namespace nocvp
