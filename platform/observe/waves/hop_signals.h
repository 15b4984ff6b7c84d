#pragma once

#include "hw/kernel/fabric.h"
#include "hw/kernel/signals.h"
#include "hw/noc/topology.h"

namespace nocvp {

// A router's outputs in the waveform, at the levels that have no module for it.
class HopSignals final : public SignalSource {
 public:
  HopSignals(const Topology& topology, NodeId router)
      : names_(topology.port_names),
        ports_(topology.outputs_to_routers(router) | topology.outputs_to_nodes(router)),
        latest_(topology.ports()) {}

  void note_hop(PortId output, PacketId packet, Cycle now) {
    auto& [cycle, id] = latest_[raw(output)];
    id = cycle == now ? std::min(id, packet) : packet;
    cycle = now;
    signals_changed(now);
  }

  [[nodiscard]] std::vector<Signal> signals() const override {
    std::vector<Signal> signals;
    for (const PortId port : ports_) {
      signals.insert(signals.end(), {{names_[raw(port)], "out_valid"},
                                     {names_[raw(port)], "out_packet", 64, true}});
    }
    return signals;
  }

  void sample(Cycle now, std::uint64_t* values) const override {
    for (const PortId port : ports_) {
      *values++ = latest_[raw(port)].cycle == now ? 1 : 0;
      *values++ = raw(latest_[raw(port)].packet);
    }
  }

 private:
  struct Hop {
    Cycle cycle = kNever;
    PacketId packet{};
  };

  const std::vector<std::string>& names_;
  PortSet ports_;
  std::vector<Hop> latest_;
};

}  // namespace nocvp
