#pragma once

#include "hw/ni/network_interface.h"

namespace nocvp {

// The packets that a node has to send, oldest first. A source may make them up as they are taken,
// so that a queue that grows without end takes no memory.
class PacketSource {
 public:
  virtual ~PacketSource() = default;

  // When the oldest packet was or will be created, or kNever. Whoever makes it earlier must do so
  // in Phase::kStimulus, and wake the interface.
  [[nodiscard]] virtual Cycle next_creation() const = 0;
  virtual PacketRequest take() = 0;
};

// The interface of a node without a PE. It sends what its source creates, with pseudo-random
// payloads, and takes every flit as it comes.
class TrafficNi final : public NetworkInterface {
 public:
  // A null source makes the node a pure sink.
  TrafficNi(const sc_core::sc_module_name& name, Fabric& fabric, NodeId node, PacketSource* source,
            const NiParameters& parameters = {});

  bool step(Cycle now) override;

 private:
  [[nodiscard]] Cycle next_creation() const override {
    return source_ == nullptr ? kNever : source_->next_creation();
  }
  PacketRequest take_packet() override;
  void fill_payload(Flit flit, FlitBits& bits) override;
  void deliver(Flit flit) override;

  PacketSource* source_;
  std::uint64_t payload_state_ = 0;
};

}  // namespace nocvp
