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

// The source of the packets of all nodes that have no firmware.
class Workload {
 public:
  using Visitor = std::function<void(const PacketRequest&)>;

  virtual ~Workload() = default;

  // Returns a node's source of packets, or null for a node that never sends.
  virtual PacketSource* source(NodeId node) = 0;
  // With message classes, returns the source for one of the node's queues. A workload that does not
  // override this sends in the first class.
  virtual PacketSource* source_of_queue(NodeId node, unsigned queue) {
    return queue == 0 ? source(node) : nullptr;
  }
  // Tells the workload which interface to wake when it has a new packet for the node to send.
  virtual void connect(NodeId /*node*/, Clocked& /*interface*/) {}
  // Stops the traffic: no packet created in `cycle` or later is sent. The cycle must be in the
  // future, unless the run is over.
  virtual void stop_at(Cycle /*cycle*/) {}

  // Visits the packets created before `end` that no interface has begun to send: node by node, and
  // oldest first.
  virtual void visit_waiting(Cycle end, const Visitor& visit) const = 0;

  // Returns the node with the longest queue, once more packets wait than the workload can keep.
  [[nodiscard]] virtual std::optional<NodeId> flooded_node() const { return std::nullopt; }

  // These are for a workload that decides itself when it ends. is_busy() tells whether it will do
  // more; if not, unfinished_work() says why it has not done everything.
  [[nodiscard]] virtual bool is_busy() const { return false; }
  [[nodiscard]] virtual std::vector<std::string> unfinished_work() const { return {}; }
  [[nodiscard]] virtual WorkloadFigures figures(Cycle /*end*/) const { return {}; }
};

}  // namespace nocvp
