#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "hw/base/flit.h"

namespace nocvp {

// An input VC that cannot go on until another moves.
struct BlockedVc {
  PortId input{};
  VcId vc{};
  std::optional<PacketSlot> packet;  // at its front
  PortId output{};
  // Either it has a VC of that output, and no credit for it;
  std::optional<VcId> output_vc;
  // or these input VCs of the same router hold all the VCs that it could take.
  std::vector<std::pair<PortId, VcId>> holders;
};

}  // namespace nocvp
