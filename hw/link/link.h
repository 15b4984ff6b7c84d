#pragma once

#include <cstdint>
#include <systemc>

#include "hw/base/channel.h"
#include "hw/base/clock_domain.h"

namespace nocvp {

// One direction of a connection: flits go forward and credits go back, each in `latency_cycles`.
// Bind a FlitOutput and a FlitInput to it.
class Link final : public sc_core::sc_module, public LinkEntry, public LinkExit {
 public:
  Link(const sc_core::sc_module_name& name, ClockDomain& clock, unsigned latency_cycles);

  void attach_sender(CreditSink& sender, PortId port, unsigned output_cycles) override;
  void attach_receiver(FlitSink& receiver, PortId port, unsigned credit_cycles) override;
  void send(Flit flit) override;
  void return_credit(VcId vc) override;

  [[nodiscard]] std::uint64_t flits_carried() const { return flits_carried_; }

 private:
  void start_of_simulation() override;

  ClockDomain& clock_;
  FlitSink* receiver_ = nullptr;
  CreditSink* sender_ = nullptr;
  std::uint64_t flits_carried_ = 0;
  unsigned flit_cycles_;
  unsigned credit_cycles_;
  PortId receiver_port_{};
  PortId sender_port_{};
};

}  // namespace nocvp
