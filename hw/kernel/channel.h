#pragma once

#include <systemc>

#include "hw/noc/flit.h"

namespace nocvp {

// Arrivals are handed over at the start of a cycle, before any module steps, and in no set order.
class FlitSink {
 public:
  virtual ~FlitSink() = default;
  virtual void receive_flit(PortId port, Flit flit) = 0;
};

class CreditSink {
 public:
  virtual ~CreditSink() = default;
  virtual void receive_credit(PortId port, VcId vc) = 0;
};

// A link as its sender sees it: flits go in and credits come back.
class LinkEntry : public virtual sc_core::sc_interface {
 public:
  // The sender calls this once, at the end of elaboration. A flit is on the wires `output_cycles`
  // after send().
  virtual void attach_sender(CreditSink& sender, PortId port, unsigned output_cycles) = 0;
  virtual void send(Flit flit) = 0;
};

// A link as its receiver sees it: flits come out and credits go back.
class LinkExit : public virtual sc_core::sc_interface {
 public:
  // The receiver calls this once, at the end of elaboration. A credit is on the wires
  // `credit_cycles` after return_credit().
  virtual void attach_receiver(FlitSink& receiver, PortId port, unsigned credit_cycles) = 0;
  virtual void return_credit(VcId vc) = 0;
};

// A port at the edge of a network stays unbound.
using FlitOutput = sc_core::sc_port<LinkEntry, 1, sc_core::SC_ZERO_OR_MORE_BOUND>;
using FlitInput = sc_core::sc_port<LinkExit, 1, sc_core::SC_ZERO_OR_MORE_BOUND>;

// A level-sensitive wire, given as the cycle from which it is high; kNever lowers it at once. A
// timer can thus announce its interrupt ahead of time.
class LevelWire : public virtual sc_core::sc_interface {
 public:
  virtual void set_high_from(Cycle cycle) = 0;
};

}  // namespace nocvp
