#pragma once

#include <functional>
#include <list>

#include "hw/ni/traffic_ni.h"
#include "platform/model/workload/workload_figures.h"

namespace nocvp {

// The packets that a workload has handed to a node.
struct PacketQueue : PacketSource {
  [[nodiscard]] Cycle next_creation() const final {
    return packets.empty() ? kNever : packets.front().created;
  }
  PacketRequest take() override {
    const PacketRequest packet = packets.front();
    packets.pop_front();
    return packet;
  }
  void add(const PacketRequest& packet) {
    packets.push_back(packet);
    interface->wake();
  }

  std::list<PacketRequest> packets;
  Clocked* interface = nullptr;
};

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

  // Once more packets wait than it can keep: the node with the most.
  [[nodiscard]] virtual std::optional<NodeId> flooded_node() const { return std::nullopt; }

  // Of one that decides itself when it ends: whether it will do more; and if not, why it has not
  // done all.
  [[nodiscard]] virtual bool is_busy() const { return false; }
  [[nodiscard]] virtual std::vector<std::string> unfinished_work() const { return {}; }
  [[nodiscard]] virtual WorkloadFigures figures(Cycle /*end*/) const { return {}; }
};

}  // namespace nocvp
