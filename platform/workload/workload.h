#pragma once

#include <functional>

#include "hw/ni/traffic_ni.h"

namespace nocvp {

// What drives the nodes that have no firmware.
class Workload {
 public:
  using Visitor = std::function<void(const PacketRequest&)>;

  virtual ~Workload() = default;

  // Null for a node that never sends.
  virtual PacketSource* source(NodeId node) = 0;
  // Gives the interface to wake when the node gets a packet.
  virtual void connect(NodeId /*node*/, Clocked& /*interface*/) {}
  // No packet that is created from this cycle on is sent. It is a cycle to come, or the run is
  // over.
  virtual void stop_at(Cycle /*cycle*/) {}

  // Visits the packets created before `end` that no interface has begun to send: node by node, and
  // oldest first.
  virtual void visit_waiting(Cycle end, const Visitor& visit) const = 0;
};

}  // namespace nocvp
