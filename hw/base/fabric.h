#pragma once

#include <fmt/format.h>

#include <stdexcept>

#include "hw/base/clock_domain.h"
#include "hw/base/packet.h"
#include "hw/base/probes.h"

namespace nocvp {

// What all modules of one chip share.
struct Fabric {
  Fabric(ClockDomain& domain, const FlitFormat& flit_format)
      : clock(domain), format(flit_format), packets(flit_format.flit_bits) {}

  ClockDomain& clock;
  const FlitFormat format;
  PacketTable packets;
  Probes probes;
};

// A module was wired wrongly, or a neighbour broke the protocol.
class ModelError : public std::logic_error {
 public:
  ModelError(const sc_core::sc_object& module, Cycle cycle, const std::string& what)
      : std::logic_error(fmt::format("{}, cycle {}: {}", module.name(), raw(cycle), what)) {}
};

}  // namespace nocvp
