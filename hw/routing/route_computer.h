#pragma once

#include "hw/noc/packet.h"
#include "hw/routing/routing.h"

namespace nocvp {

// One router's use of the routing algorithm. It withholds what the algorithm's traits do not ask
// for, so the routes are those that `check` has seen.
class RouteComputer {
 public:
  // The routing and the packet table must outlive this object.
  RouteComputer(const Routing& routing, NodeId router, const PacketTable& packets,
                std::uint64_t seed = 1)
      : routing_(&routing),
        packets_(reads_packet(routing.traits()) ? &packets : nullptr),
        seed_(seed),
        router_(router),
        input_mask_(routing.traits().reads_input ? 0xffff : 0) {}

  // A router may ask again for a head that has not left, and gets the same answer unless its
  // congestion has changed.
  Route operator()(PortId input, Flit head, const Congestion* congestion = nullptr) const {
    const RouteQuery query{router_, head.destination(),
                           static_cast<PortId>(raw(input) & input_mask_),
                           static_cast<VcId>(raw(head.vc()) & input_mask_)};
    return packets_ == nullptr ? routing_->route(query)
                               : route_packet(query, (*packets_)[head.packet()], congestion);
  }

 private:
  static bool reads_packet(const RoutingTraits& traits) {
    return traits.reads_source || traits.reads_class || traits.varies();
  }
  [[nodiscard, gnu::noinline]] Route route_packet(RouteQuery query, const Packet& packet,
                                                  const Congestion* congestion) const;

  const Routing* routing_;
  const PacketTable* packets_;
  std::uint64_t seed_;
  NodeId router_;
  std::uint16_t input_mask_;
};

}  // namespace nocvp
