#include "hw/router/port_taps.h"

#include <algorithm>

namespace nocvp {

void PortTaps::declare(const std::string& port, const FlitFormat& format,
                       std::vector<Signal>& signals) {
  static const StateNames flit_kinds{"flit", {"-", "head", "body", "tail", "single"}};
  for (const std::string side : {"in_", "out_"}) {
    signals.push_back({port, side + "valid"});
    signals.push_back({port, side + "kind", 3, false, &flit_kinds});
    signals.push_back({port, side + "packet", 64, true});
    signals.push_back({port, side + "vc", bits_for(format.vcs - 1), true});
    signals.push_back({port, side + "flit", format.flit_bits});
    signals.push_back({port, side + "credit", format.vcs});
  }
}

std::uint64_t* PortTaps::sample(const Fabric& fabric, Cycle now, std::uint64_t* values) const {
  // A side's credit wires run against its flits: the input returns credits, the output gets them.
  values = in_.sample(fabric, now, values);
  *values++ = credit_out_.cycle == now ? credit_out_.vcs : 0;
  values = out_.sample(fabric, now, values);
  *values++ = credit_in_.cycle == now ? credit_in_.vcs : 0;
  return values;
}

void PortTaps::FlitTap::record(const Fabric& fabric, Flit passing) {
  cycle = fabric.clock.now();
  flit = passing;
  packet = fabric.packets[passing.packet()].id;
  fabric.packets.get_bits(passing, bits);
}

std::uint64_t* PortTaps::FlitTap::sample(const Fabric& fabric, Cycle now,
                                         std::uint64_t* values) const {
  const unsigned kind_if_tail = flit.is_head() ? 4 : 3;
  const unsigned kind_otherwise = flit.is_head() ? 1 : 2;
  const unsigned kind = flit.is_tail() ? kind_if_tail : kind_otherwise;
  *values++ = cycle == now ? 1 : 0;
  *values++ = cycle == now ? kind : 0;
  *values++ = raw(packet);
  *values++ = raw(flit.vc());
  return std::copy_n(bits.begin(), fabric.packets.flit_words(), values);
}

void PortTaps::CreditTap::record(Cycle now, VcId vc) {
  vcs = (cycle == now ? vcs : 0) | bit(raw(vc));
  cycle = now;
}

}  // namespace nocvp
