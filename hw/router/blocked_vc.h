#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "hw/noc/flit.h"

namespace nocvp {

// An input VC that cannot go on until another moves.
struct BlockedVc {
  using PortVc = std::pair<PortId, VcId>;

  PortId input{};
  VcId vc{};
  std::optional<PacketSlot> packet;  // the packet at the front of its buffer
  PortId output{};
  // The VC waits for one of two things. It may hold this VC of `output`, and lack a credit.
  std::optional<VcId> output_vc;
  // Or it waits for an output VC. These input VCs of the same router hold VCs that it could take.
  std::vector<PortVc> holders;
  // It could also take these output VCs, once the buffers downstream of them have emptied.
  std::vector<PortVc> draining;
};

}  // namespace nocvp
