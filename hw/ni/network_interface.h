#pragma once

#include <cstdint>
#include <systemc>
#include <vector>

#include "hw/base/channel.h"
#include "hw/base/fabric.h"
#include "hw/base/signals.h"
#include "hw/ni/packetizer.h"

namespace nocvp {

// The side of a network interface that faces the router: it sends a flit a cycle under credits, and
// keeps the record of each packet that leaves or arrives.
class NetworkInterface : public sc_core::sc_module,
                         public Clocked,
                         public FlitSink,
                         public CreditSink,
                         public SignalSource {
 public:
  sc_core::sc_port<LinkEntry> output{"out"};
  sc_core::sc_port<LinkExit> input{"in"};

  void receive_credit(PortId port, VcId vc) final;

  [[nodiscard]] std::uint64_t flits_received() const { return flits_received_; }

  [[nodiscard]] std::vector<Signal> signals() const override;
  void sample(Cycle now, std::uint64_t* values) const override;

 protected:
  // The values that sample() writes.
  static constexpr unsigned kSampleWords = 3;

  NetworkInterface(const sc_core::sc_module_name& name, Fabric& fabric, NodeId node);

  [[nodiscard]] Fabric& fabric() const { return fabric_; }
  [[nodiscard]] NodeId node() const { return node_; }
  [[nodiscard]] const Packetizer& packetizer() const { return packetizer_; }

  void start_packet(const PacketRequest& request, bool is_message);
  // Needs packetizer().can_send(). Give the result to inject().
  Flit next_flit() { return packetizer_.send(); }
  void inject(Flit flit, const FlitBits& bits);

  void record_arrival(Flit flit);
  // Returns the flit's credit, and after a tail its packet's slot.
  void consume(Flit flit);

 private:
  void end_of_elaboration() final;

  Fabric& fabric_;
  LinkEntry* output_link_ = nullptr;
  LinkExit* input_link_ = nullptr;
  Packetizer packetizer_;
  NodeId node_;
  std::uint64_t flits_received_ = 0;
  Cycle last_injection_ = kNever;
};

}  // namespace nocvp
