#include "hw/levels/packet_faults.h"

#include <algorithm>

namespace nocvp {

double PacketFaults::hit_chance(const std::vector<WireFault>& schedule, unsigned flits) const {
  double log_clean = std::log1p(-links_.bit_error_rate);
  for (const WireFault& fault : schedule) {
    if (fault.cycles.contains(fabric_.clock.now())) {
      log_clean += std::log1p(fault.kind == FaultKind::kNoise ? -fault.bit_error_rate : -1);
    }
  }
  return -std::expm1(log_clean * flits * fabric_.format.flit_bits);
}

void PacketFaults::stop(std::size_t link) {
  routes_.avoid(link);
  health_[link].stopped = fabric_.clock.now();
  fabric_.probes.link.emit(
      {LinkEvent::Kind::kStop, routes_.link(link).from, routes_.link(link).output});
}

void PacketFaults::stop_both_ways(std::size_t link) {
  const Topology& topology = routes_.topology();
  ++stops_;
  stop(link);
  if (const std::optional<std::size_t> back = topology.reverse_of(topology.connections[link])) {
    stop(*back);
  }
  tell_interfaces();
}

// An interface refuses or gives up the packets for a node that is cut off.
void PacketFaults::tell_interfaces() {
  const std::vector<std::uint32_t>& parts = routes_.parts();
  std::vector<unsigned> sizes(parts.size());
  for (const std::uint32_t part : parts) {
    ++sizes[part];
  }
  Admission& admission = fabric_.admission;
  admission.parts.clear();
  admission.stranded.clear();
  for (const Attachment& node : routes_.topology().attachments) {
    admission.parts.push_back(NodeId{parts[raw(node.router)]});
    admission.stranded.push_back(sizes[parts[raw(node.router)]] == 1);
  }
}

bool PacketFaults::is_dead(const std::vector<WireFault>& schedule) const {
  return std::any_of(schedule.begin(), schedule.end(), [&](const WireFault& fault) {
    return fault.kind == FaultKind::kDead && fault.cycles.contains(fabric_.clock.now());
  });
}

void PacketFaults::doom_behind_dead_router(const PacketInTransit& packet) {
  const auto deaths = deaths_.find(routes_.topology().attachments[raw(packet.destination)].router);
  if (deaths != deaths_.end() && is_dead(deaths->second)) {
    fabric_.packets[packet.slot].doom(DropReason::kDeadRouter);
  }
}

PacketHost::Crossing PacketFaults::try_link(const PacketInTransit& packet, std::uint32_t link,
                                            bool& is_corrupted) {
  const auto schedule = schedules_.find(link);
  if (schedule == schedules_.end()) {
    return PacketHost::Crossing::kClean;
  }
  const double chance = hit_chance(schedule->second, packet.flits);
  if (chance >= limit_ && chance > 0 && links_.protection != Protection::kNone) {
    stop_both_ways(link);
    return PacketHost::Crossing::kStopped;
  }
  LinkHealth& health = health_[link];
  health.transfers += packet.flits;
  if (!random_.chance(chance)) {
    return PacketHost::Crossing::kClean;
  }
  if (links_.protection == Protection::kNone) {
    ++health.missed_errors;
    is_corrupted = true;
    if (is_dead(schedule->second)) {
      fabric_.packets[packet.slot].doom(DropReason::kDeadLink);
    }
    return PacketHost::Crossing::kClean;
  }
  ++health.faulty_transfers;
  health.transfers += packet.flits;
  health.retransmissions += packet.flits;
  retransmissions_ += packet.flits;
  return PacketHost::Crossing::kRepeated;
}

}  // namespace nocvp
