#pragma once

#include <deque>
#include <systemc>
#include <unordered_map>

#include "hw/kernel/channel.h"
#include "hw/kernel/fabric.h"
#include "hw/link/delay_line.h"

namespace nocvp {

class PacketNetwork;

// Joins a network interface, which works in flits, to a network that moves whole packets. Bind both
// of the interface's ports to the gate.
class FlitGate final : public sc_core::sc_module,
                       public LinkEntry,
                       public LinkExit,
                       public Clocked {
 public:
  FlitGate(const sc_core::sc_module_name& name, Fabric& fabric, PacketNetwork& network);

  void attach_sender(CreditSink& sender, PortId /*port*/, unsigned /*output_cycles*/) override {
    sender_ = &sender;
  }
  void attach_receiver(FlitSink& receiver, PortId /*port*/, unsigned /*credit_cycles*/) override {
    receiver_ = &receiver;
  }
  void send(Flit flit) override;
  void return_credit(VcId vc) override;
  bool step(Cycle now) override;

  // Says when the head and the tail of the packet that began in this cycle enter the network. The
  // interface gets its credits back at that pace.
  void pace(Cycle head, Cycle tail, unsigned flits) { pace_ = {head, tail, flits}; }
  // Feeds the interface with a packet, behind the earlier ones.
  void deliver(PacketSlot slot);

 private:
  struct Pace {
    Cycle head{};
    Cycle tail{};
    unsigned flits = 1;
  };

  bool feed();

  PacketNetwork& network_;
  CreditSink* sender_ = nullptr;
  FlitSink* receiver_ = nullptr;
  Pace pace_;
  std::deque<Flit> unpaid_;  // the flits whose credits the interface has not got back
  std::deque<PacketSlot> arrived_;
  unsigned fed_flits_ = 0;
  unsigned credits_;
};

}  // namespace nocvp
