#include "platform/chip/credit_audit.h"

#include "platform/chip/deadlock_finder.h"

namespace nocvp {
namespace {

constexpr std::uint64_t kMostSettlingEdges = 200'000;

}  // namespace

bool audit_credits(Chip& chip) {
  // Unobserved, the nodes would make none of the replies for which they keep room.
  if (has_bounded_replies(chip.plan().classes)) {
    return false;
  }
  chip.fabric().probes = {};
  if (chip.workload() != nullptr) {
    chip.workload()->stop_at(Cycle{0});
  }
  // Packets after the measured ones may still run into a deadlock.
  if (!chip.clock().settle(kMostSettlingEdges) || !find_network_deadlock(chip).empty()) {
    return false;
  }
  require_rest(chip);
  return true;
}

void require_rest(const Chip& chip) {
  const auto require = [&](bool is_back, const sc_core::sc_object& module) {
    if (!is_back) {
      throw ModelError(module, chip.clock().now(),
                       "the network is idle, but flits, VCs or credits are not back",
                       Breach::kCredits);
    }
  };
  for (std::uint32_t id = 0; id < chip.plan().topology->routers; ++id) {
    for (unsigned plane = 0; plane < chip.plan().planes; ++plane) {
      require(chip.router(NodeId{id}, plane).is_at_rest(), chip.router(NodeId{id}, plane));
    }
  }
  for (std::uint32_t node = 0; node < chip.plan().nodes(); ++node) {
    const NetworkInterface& ni = chip.tile(NodeId{node}).ni();
    require(ni.has_all_credits(), ni);
  }
  if (chip.fabric().packets.travelling() != 0) {
    throw ModelError(chip, chip.clock().now(), "the network is idle, but a packet has not ended");
  }
}

}  // namespace nocvp
