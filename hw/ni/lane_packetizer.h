#pragma once

#include <array>
#include <vector>

#include "hw/kernel/fabric.h"
#include "hw/state/credit_counter.h"

namespace nocvp {

// Cuts packets into flits where a node has several source queues or planes, or must count credits
// by other rules than Packetizer's. Each queue has a lane, which works on one packet at a time.
// Each plane takes a flit a cycle, from the lane with the highest priority and else round-robin.
class LanePacketizer {
 public:
  // The VCs of the router's input in which flits must move before a lane can go on.
  struct Obstacle {
    unsigned plane = 0;
    std::uint16_t vcs = 0;  // 0 if the lane will go on without that
  };

  LanePacketizer(Fabric& fabric, const SharingRules& rules, unsigned lanes);

  [[nodiscard]] unsigned lanes() const { return lanes_.size(); }
  [[nodiscard]] bool is_free(unsigned lane) const { return (busy_lanes_ & bit(lane)) == 0; }
  [[nodiscard]] bool busy() const { return busy_lanes_ != 0; }
  [[nodiscard]] bool can_send() const;
  [[nodiscard]] unsigned flits_left() const;
  [[nodiscard]] const CreditCounter& credits(unsigned plane) const {
    return planes_[plane].credits;
  }
  [[nodiscard]] Obstacle obstacle(unsigned index) const;

  // The lane with that index must be free. This gives the packet its plane.
  void start(unsigned index, PacketSlot slot);

  // Calls `emit` with the lane, the plane and the flit, for each flit that leaves in this cycle.
  // The flit is still without its payload.
  template <class Emit>
  void send(Cycle now, Emit emit) {
    for (unsigned plane = 0; plane < planes_.size() && busy(); ++plane) {
      if (const std::optional<unsigned> lane = choose_lane(plane, now)) {
        emit(*lane, plane, take_flit(*lane));
      }
    }
  }

  void receive_credit(unsigned plane, VcId vc) { planes_[plane].credits.receive_credit(raw(vc)); }

  // The state covers only a network without classes, and with one plane.
  void visit_state(StateCodec& state);

 private:
  struct Lane {
    PacketSlot packet{};
    std::uint16_t sent = 0;
    std::uint16_t vcs = 0;  // those that the packet may take, and from its head on the one it has
    std::uint8_t plane = 0;
    std::array<std::uint8_t, kMaxPlanes> first_vcs{};  // the round-robin pointer for each plane
  };

  struct Plane {
    CreditCounter credits;
    unsigned last_lane = 0;
  };

  [[nodiscard]] std::uint16_t usable_vcs(const Lane& lane) const {
    const CreditCounter& counter = planes_[lane.plane].credits;
    return lane.vcs & counter.vcs_with_credit() & (lane.sent == 0 ? counter.free_vcs() : 0xffff);
  }
  [[nodiscard]] std::optional<unsigned> choose_lane(unsigned plane, Cycle now) const;
  Flit take_flit(unsigned index);

  Fabric& fabric_;
  SharingRules rules_;
  std::vector<Lane> lanes_;
  std::vector<Plane> planes_;
  std::uint32_t busy_lanes_ = 0;
};

}  // namespace nocvp
