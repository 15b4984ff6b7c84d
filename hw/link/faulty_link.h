#pragma once

#include <string>
#include <vector>

#include "hw/kernel/fabric.h"
#include "hw/kernel/signals.h"
#include "hw/link/faulty_wires.h"
#include "hw/link/frame_format.h"
#include "hw/link/link.h"

namespace nocvp {

struct FaultyLinkSetup {
  NodeId node{};  // the sending router, which with `port` names the link in events
  PortId port{};
  unsigned nodes = 1;
  LinkParameters parameters;
  std::vector<WireFault> faults;
  std::uint64_t seed = 1;
  unsigned plane = 0;  // each plane has noise of its own
};

// The base of links whose wires can fail. With no error they have the timing of a Link.
class FaultyLink : public LinkModule, public Clocked, public SignalSource {
 public:
  [[nodiscard]] const LinkHealth& health() const { return health_; }

 protected:
  FaultyLink(const sc_core::sc_module_name& name, Fabric& fabric, const FaultyLinkSetup& setup);

  // Each bundle of wires has noise of its own.
  static RandomStream noise_stream(const FaultyLinkSetup& setup, const char* bundle);

  [[nodiscard]] Fabric& fabric() const { return fabric_; }
  [[nodiscard]] NodeId node() const { return node_; }
  [[nodiscard]] PortId port() const { return port_; }
  [[nodiscard]] const FrameFormat& frames() const { return frames_; }
  FaultyWires& flit_wires() { return flit_wires_; }
  [[nodiscard]] const FaultyWires& flit_wires() const { return flit_wires_; }
  LinkHealth& tally() { return health_; }

  [[nodiscard]] WireBits encode(Flit flit, unsigned sequence) const;
  // Gives a flit the payload that came off the wires. The packet is corrupted even if the error was
  // in another field: the model cannot follow a flit whose control bits are wrong.
  void take_wrong_bits(Flit& flit, const WireBits& received);

  void report(FlitEvent::Kind kind, Flit flit) const {
    fabric_.probes.flit.emit({kind, node_, port_, flit});
  }
  void report(LinkEvent::Kind kind) const { fabric_.probes.link.emit({kind, node_, port_}); }

 private:
  Fabric& fabric_;
  NodeId node_;
  PortId port_;
  FrameFormat frames_;
  FaultyWires flit_wires_;
  LinkHealth health_;
};

}  // namespace nocvp
