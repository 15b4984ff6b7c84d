#pragma once

#include "hw/ni/access_queue.h"
#include "hw/ni/network_interface.h"

namespace nocvp {

// The network interface of a memory tile. It sends replies, and takes whatever comes at once.
class MemoryNi final : public NetworkInterface {
 public:
  MemoryNi(const sc_core::sc_module_name& name, Fabric& fabric, NodeId node, AccessQueue& replies,
           const NiParameters& parameters)
      : NetworkInterface(name, fabric, node, parameters, true), replies_(replies) {
    replies.connect(*this);
  }

  bool step(Cycle now) override {
    send_step(now);
    return plan_sending(now);
  }

  void visit_waiting(const std::function<void(const PacketRequest&)>& visit) const override {
    replies_.visit_waiting(visit);
  }

 private:
  [[nodiscard]] Cycle next_creation() const override { return replies_.next_creation(); }
  PacketRequest take_packet() override { return replies_.take(); }
  void fill_payload(Flit flit, FlitBits& bits) override {
    replies_.fill(flit, fabric().format, bits);
  }
  void deliver(Flit flit) override {
    return_credit(fabric().plane_vc_of(flit));
    consume(flit);
  }

  AccessQueue& replies_;
};

}  // namespace nocvp
