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
  std::optional<PacketSlot> packet;  // at its front
  PortId output{};
  // Either it has a VC of that output, and no credit for it;
  std::optional<VcId> output_vc;
  // or each VC that it could take is held by one of these input VCs of the same router,
  std::vector<PortVc> holders;
  // or is one of these output VCs, whose next buffer has to empty first.
  std::vector<PortVc> draining;
};

}  // namespace nocvp
