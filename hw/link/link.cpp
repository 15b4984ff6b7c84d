#include "hw/link/link.h"

#include "hw/base/fabric.h"

namespace nocvp {

Link::Link(const sc_core::sc_module_name& name, ClockDomain& clock, unsigned latency_cycles)
    : sc_module(name), clock_(clock), flit_cycles_(latency_cycles), credit_cycles_(latency_cycles) {
  if (latency_cycles == 0) {
    throw ModelError(*this, clock.now(), "a link takes at least one cycle");
  }
}

void Link::attach_sender(CreditSink& sender, PortId port, unsigned output_cycles) {
  sender_ = &sender;
  sender_port_ = port;
  flit_cycles_ += output_cycles;
  clock_.wires().allow_delay(flit_cycles_);
}

void Link::attach_receiver(FlitSink& receiver, PortId port, unsigned credit_cycles) {
  receiver_ = &receiver;
  receiver_port_ = port;
  credit_cycles_ += credit_cycles;
  clock_.wires().allow_delay(credit_cycles_);
}

void Link::start_of_simulation() {
  if (sender_ == nullptr || receiver_ == nullptr) {
    throw ModelError(*this, clock_.now(), "bind both a FlitOutput and a FlitInput to this link");
  }
}

void Link::send(Flit flit) {
  ++flits_carried_;
  clock_.wires().post(clock_.now() + flit_cycles_, receiver_, receiver_port_, flit);
}

void Link::return_credit(VcId vc) {
  clock_.wires().post(clock_.now() + credit_cycles_, sender_, sender_port_, vc);
}

}  // namespace nocvp
