#pragma once

#include <systemc>
#include <vector>

#include "hw/kernel/fabric.h"

namespace nocvp {

// A block at pin level. In each cycle, after the chip's modules have stepped, all such blocks pass
// these stages in turn, with time for their signals to settle. Then comes the rising edge.
class PinAdapter {
 public:
  virtual ~PinAdapter() = default;

  virtual void drive_link() {}
  virtual void carry_wires() {}
  virtual void read_link() {}
  virtual void drive_router() {}

  // The block's clock rises only in the cycles for which it has set `is_active`, so an idle block
  // costs little.
  sc_core::sc_signal<bool> clk{"clk"};
  bool is_active = false;
};

// A router at pin level takes a flit on the edge on which it leaves its sender. That is in the
// cycle before the link hands it over.
class EarlyFlitSink {
 public:
  virtual ~EarlyFlitSink() = default;
  virtual void expect_flit(PortId port, Flit flit) = 0;
};

// The sc_clock of the hardware level. It falls a quarter into each cycle, and rises at three
// quarters.
class PinClock final : public sc_core::sc_module {
 public:
  PinClock(const sc_core::sc_module_name& name, ClockDomain& domain);

  void add(PinAdapter& adapter) { adapters_.push_back(&adapter); }

  // The reset is high from the start until the clock first falls.
  sc_core::sc_signal<bool> reset{"reset"};

 private:
  void run();
  void pass(void (PinAdapter::*stage)());

  ClockDomain& domain_;
  sc_core::sc_clock clock_;
  std::vector<PinAdapter*> adapters_;
};

}  // namespace nocvp
