#pragma once

#include "hw/noc/packet.h"
#include "hw/routing/routing.h"

namespace nocvp {

// One router's use of the routing algorithm. It withholds what the algorithm's traits do not ask
// for, so the routes are those that `check` has seen.
class RouteComputer {
 public:
  // The routing and the packet table must outlive this object.
  RouteComputer(const Routing& routing, NodeId router, const PacketTable& packets)
      : routing_(&routing),
        packets_(routing.traits().reads_source ? &packets : nullptr),
        router_(router),
        input_mask_(routing.traits().reads_input ? 0xffff : 0) {}

  Route operator()(PortId input, Flit head) const {
    return routing_->route({router_, head.destination(),
                            static_cast<PortId>(raw(input) & input_mask_),
                            static_cast<VcId>(raw(head.vc()) & input_mask_),
                            packets_ == nullptr ? NodeId{0} : (*packets_)[head.packet()].source});
  }

 private:
  const Routing* routing_;
  const PacketTable* packets_;
  NodeId router_;
  std::uint16_t input_mask_;
};

}  // namespace nocvp
