#pragma once

#include <memory>
#include <utility>
#include <vector>

#include "hw/ni/bounded_queue.h"
#include "hw/ni/network_interface.h"

namespace nocvp {

// The interface of a node without a PE. It sends what its source creates, with pseudo-random
// payloads, and takes every flit as it comes.
class TrafficNi final : public NetworkInterface {
 public:
  // A null source makes the node a pure sink.
  TrafficNi(const sc_core::sc_module_name& name, Fabric& fabric, NodeId node, PacketSource* source,
            const NiParameters& parameters = {})
      : TrafficNi(name, fabric, node, std::vector{source}, parameters) {}
  // This takes a source, or null, for each source queue that the classes name.
  TrafficNi(const sc_core::sc_module_name& name, Fabric& fabric, NodeId node,
            std::vector<PacketSource*> sources, const NiParameters& parameters);

  bool step(Cycle now) override;
  void visit_waiting(const std::function<void(const PacketRequest&)>& visit) const override;
  void visit_state(StateCodec& state) override;

 private:
  void select_queue(unsigned queue) override { source_ = sources_[queue]; }
  [[nodiscard]] Cycle next_creation() const override {
    return source_ == nullptr ? kNever : source_->next_creation();
  }
  PacketRequest take_packet() override { return source_->take(); }
  void fill_payload(Flit flit, FlitBits& bits) override;
  void deliver(Flit flit) override;
  [[gnu::noinline]] bool stall();

  std::vector<std::pair<unsigned, std::unique_ptr<BoundedQueue>>>
      bounded_queues_;                  // with its index
  std::vector<PacketSource*> sources_;  // the bounded queue in place of a source that has one
  PacketSource* source_ = nullptr;      // the selected one
  unsigned most_stall_cycles_;
  unsigned stalled_cycles_ = 0;
  std::vector<VcId> kept_credits_;
};

}  // namespace nocvp
