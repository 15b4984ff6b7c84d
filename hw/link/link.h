#pragma once

#include <cstdint>
#include <systemc>

#include "hw/kernel/channel.h"
#include "hw/kernel/clock_domain.h"

namespace nocvp {

// One direction of a connection: flits go forward and credits go back, each in `latency_cycles`.
// Bind a FlitOutput and a FlitInput to it.
class LinkModule : public sc_core::sc_module, public LinkEntry, public LinkExit {
 public:
  void attach_sender(CreditSink& sender, PortId port, unsigned output_cycles) final;
  void attach_receiver(FlitSink& receiver, PortId port, unsigned credit_cycles) final;

  [[nodiscard]] unsigned latency_cycles() const { return latency_cycles_; }
  [[nodiscard]] std::uint64_t flits_carried() const {
    return counter_ != nullptr ? *counter_ : flits_carried_;
  }

  // These are valid once elaboration has ended.
  [[nodiscard]] FlitSink* receiver() const { return receiver_; }
  [[nodiscard]] PortId receiver_port() const { return receiver_port_; }
  // These give the time from send(), and from return_credit(), to the other end.
  [[nodiscard]] unsigned flit_cycles() const { return flit_cycles_; }
  [[nodiscard]] unsigned credit_cycles() const { return credit_cycles_; }
  // Makes flits_carried() read the counter of whoever carries this link's flits in its place. With
  // null, the link counts them itself.
  void count_elsewhere(const std::uint64_t* counter) { counter_ = counter; }

 protected:
  LinkModule(const sc_core::sc_module_name& name, ClockDomain& clock, unsigned latency_cycles);

  // Throws if the latency is zero. A link that cannot hand flits over at once calls this.
  void require_latency() const;

  void count_flit() { ++flits_carried_; }
  void post_flit(Flit flit, unsigned cycles) {
    domain_.wires().post(domain_.now() + cycles, receiver_, receiver_port_, flit);
  }
  // Delivers a flit at once. The receiver must step in another phase than the sender.
  void hand_over(Flit flit) { receiver_->receive_flit(receiver_port_, flit); }
  void post_credit(VcId vc, unsigned cycles) {
    domain_.wires().post(domain_.now() + cycles, sender_, sender_port_, vc);
  }

 private:
  void start_of_simulation() final;

  ClockDomain& domain_;
  FlitSink* receiver_ = nullptr;
  CreditSink* sender_ = nullptr;
  std::uint64_t flits_carried_ = 0;
  unsigned flit_cycles_;
  unsigned credit_cycles_;
  PortId receiver_port_{};
  PortId sender_port_{};
  unsigned latency_cycles_;
  const std::uint64_t* counter_ = nullptr;
};

// A link whose wires never fail.
class Link final : public LinkModule {
 public:
  Link(const sc_core::sc_module_name& name, ClockDomain& clock, unsigned latency_cycles)
      : LinkModule(name, clock, latency_cycles) {
    require_latency();
  }

  void send(Flit flit) override;
  void return_credit(VcId vc) override;
};

// A node's own link that takes no time: a flit is there in the cycle in which it is sent.
// Interfaces step before routers, so the order of modules still does not matter. A credit takes a
// cycle.
class InstantLink final : public LinkModule {
 public:
  InstantLink(const sc_core::sc_module_name& name, ClockDomain& clock)
      : LinkModule(name, clock, 0) {}

  void send(Flit flit) override;
  void return_credit(VcId vc) override;
};

}  // namespace nocvp
