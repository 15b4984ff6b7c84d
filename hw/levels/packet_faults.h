#pragma once

#include <map>
#include <vector>

#include "hw/kernel/fabric.h"
#include "hw/levels/packet_logic.h"
#include "hw/link/link_parameters.h"
#include "hw/util/random.h"

namespace nocvp {

// Gholami's simple fail-stop: a link stops for good once a packet would be hit with a chance of
// 1 - (1 - bit error rate)^bits that is not below a limit. As at flit level, a link with no
// protection never stops.
class PacketFaults {
 public:
  using Schedules = std::map<std::size_t, std::vector<WireFault>>;  // the faults, by link
  using Deaths = std::map<NodeId, std::vector<WireFault>>;          // the deaths, by router

  PacketFaults(Fabric& fabric, const PacketSetup& setup, const LinkParameters& links,
               Schedules schedules)
      : fabric_(fabric),
        routes_(setup.routes),
        links_(links),
        limit_(setup.parameters.fail_stop_ratio),
        schedules_(std::move(schedules)),
        random_(setup.seed, "packet errors") {}

  [[nodiscard]] bool empty() const { return schedules_.empty(); }
  void set_deaths(Deaths deaths) { deaths_ = std::move(deaths); }
  [[nodiscard]] LinkHealth health(std::size_t link) const {
    return health_.count(link) == 0 ? LinkHealth{} : health_.at(link);
  }
  [[nodiscard]] std::uint64_t retransmissions() const { return retransmissions_; }
  [[nodiscard]] std::uint64_t stops() const { return stops_; }

  // `is_corrupted` is set if the packet is hit and goes on.
  PacketHost::Crossing try_link(const PacketInTransit& packet, std::uint32_t link,
                                bool& is_corrupted);
  // Dooms a packet that reaches a dead router as its destination.
  void try_ejection(const PacketInTransit& packet) {
    if (!deaths_.empty()) {
      doom_behind_dead_router(packet);
    }
  }

 private:
  [[nodiscard]] bool is_dead(const std::vector<WireFault>& schedule) const;
  void doom_behind_dead_router(const PacketInTransit& packet);
  void stop_both_ways(std::size_t link);
  void tell_interfaces();
  [[nodiscard]] double hit_chance(const std::vector<WireFault>& schedule, unsigned flits) const;
  void stop(std::size_t link);

  Fabric& fabric_;
  PacketRoutes& routes_;
  LinkParameters links_;
  double limit_;
  Schedules schedules_;
  Deaths deaths_;
  RandomStream random_;
  std::map<std::size_t, LinkHealth> health_;
  std::uint64_t retransmissions_ = 0;
  std::uint64_t stops_ = 0;
};

}  // namespace nocvp
