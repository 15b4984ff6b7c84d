#include "hw/link/faulty_link.h"

namespace nocvp {

FaultyLink::FaultyLink(const sc_core::sc_module_name& name, Fabric& fabric,
                       const FaultyLinkSetup& setup)
    : LinkModule(name, fabric.clock, setup.parameters.latency_cycles),
      Clocked(fabric.clock, setup.parameters.latency_cycles == 0 ? Phase::kEjection : Phase::kLink),
      fabric_(fabric),
      node_(setup.node),
      port_(setup.port),
      frames_(fabric.format, setup.nodes, setup.parameters),
      flit_wires_(setup.faults, setup.parameters.bit_error_rate,
                  noise_stream(setup, "flit noise")) {
  health_.wires = frames_.flit_wires();
}

RandomStream FaultyLink::noise_stream(const FaultyLinkSetup& setup, const char* bundle) {
  return {
      setup.seed, bundle,
      std::uint64_t{setup.plane} << 48 | std::uint64_t{raw(setup.node)} << 16 | raw(setup.port)};
}

WireBits FaultyLink::encode(Flit flit, unsigned sequence) const {
  FlitBits payload{};
  fabric_.packets.get_bits(flit, payload);
  return frames_.encode(flit, payload, sequence);
}

void FaultyLink::take_wrong_bits(Flit& flit, const WireBits& received) {
  ++health_.missed_errors;
  report(FlitEvent::Kind::kCorrupt, flit);
  if (flit.is_filler()) {
    return;
  }
  PacketTable& packets = fabric_.packets;
  const std::uint64_t hash_before = packets.payload_hash(flit);
  packets.set_bits(flit, frames_.payload_of(received));
  packets[flit.packet()].payload_balance += packets.payload_hash(flit) == hash_before ? 1 : 0;
}

}  // namespace nocvp
