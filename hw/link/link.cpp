#include "hw/link/link.h"

#include "hw/kernel/fabric.h"

namespace nocvp {

LinkModule::LinkModule(const sc_core::sc_module_name& name, ClockDomain& clock,
                       unsigned latency_cycles)
    : sc_module(name),
      domain_(clock),
      flit_cycles_(latency_cycles),
      credit_cycles_(std::max(latency_cycles, 1U)),
      latency_cycles_(latency_cycles) {}

void LinkModule::require_latency() const {
  if (latency_cycles_ == 0) {
    throw ModelError(*this, domain_.now(), "this link takes at least one cycle");
  }
}

void LinkModule::attach_sender(CreditSink& sender, PortId port, unsigned output_cycles) {
  sender_ = &sender;
  sender_port_ = port;
  flit_cycles_ += output_cycles;
  domain_.wires().allow_delay(flit_cycles_);
}

void LinkModule::attach_receiver(FlitSink& receiver, PortId port, unsigned credit_cycles) {
  receiver_ = &receiver;
  receiver_port_ = port;
  credit_cycles_ += credit_cycles;
  domain_.wires().allow_delay(credit_cycles_);
}

void LinkModule::start_of_simulation() {
  if (sender_ == nullptr || receiver_ == nullptr) {
    throw ModelError(*this, domain_.now(), "bind both a FlitOutput and a FlitInput to this link");
  }
}

void Link::send(Flit flit) {
  count_flit();
  post_flit(flit, flit_cycles());
}

void Link::return_credit(VcId vc) { post_credit(vc, credit_cycles()); }

void InstantLink::send(Flit flit) {
  count_flit();
  hand_over(flit);
}

void InstantLink::return_credit(VcId vc) { post_credit(vc, credit_cycles()); }

}  // namespace nocvp
