#pragma once

#include "hw/levels/packet_logic.h"
#include "hw/util/random.h"

namespace nocvp {

// The capacity level. Whole packets book links, VCs and buffers for as long as the router's own
// timing makes them need those. There is an event for each hop and each wait.
class CapacityLogic final : public PacketLogic {
 public:
  // The router must have a pace.
  explicit CapacityLogic(const PacketSetup& setup);

  [[nodiscard]] Cycle room_from(NodeId node) const override;
  Start launch(const PacketInTransit& given, Cycle now, PacketHost& host) override;
  void step(Cycle now, PacketHost& host) override;

  // The host saves each packet's slot, through `visit_slot`. The state is complete only if no link
  // can fail and no packet has lead_cycles.
  void visit_state(StateCodec& state, const std::function<void(PacketSlot&)>& visit_slot);

 private:
  static constexpr std::uint32_t kNoChannel = 0xffff'ffff;

  // One VC of a link, with the buffer behind it. `sent` is the first cycle after the last tail has
  // gone on the link, and `drained` the first after it has left the buffer.
  struct Channel {
    Cycle sent{};
    Cycle drained{};
    Cycle expected{};                     // the soonest that the waiting front packet can be gone
    std::uint32_t owner = 0;              // the index of the packet that took it last
    std::uint32_t tail_cycles = 0;        // that packet's tail_cycles at this link's start
    std::uint32_t previous = kNoChannel;  // the channel from which that packet came
    std::uint16_t tickets = 0;            // the next ticket; packets leave in ticket order
    std::uint16_t turn = 0;               // the ticket of the packet that leaves next
    Cycle moved{};                        // the cycle in which a head last left the buffer
  };
  struct Wires {
    Cycle free{};
    unsigned last_vc = 0;
    // The time from the first flit that the full buffer behind this link holds back until that
    // buffer is empty.
    unsigned slack_cycles = 0;
  };

  Channel& channel(std::uint32_t link, unsigned vc) { return channels_[link * vcs_ + vc]; }
  [[nodiscard]] Cycle open_from(std::uint32_t link, unsigned vc, unsigned gap_cycles) const;

  // These two are in capacity_state.cpp.
  void visit_traveller(PacketInTransit& packet, StateCodec& state);
  void visit_trail(std::uint32_t index, StateCodec& state);

  void advance(std::uint32_t index, Cycle now, PacketHost& host);
  void switch_packet(std::uint32_t index, Cycle now, PacketHost& host);
  [[gnu::noinline]] Cycle take_open_way(PacketInTransit& packet, Cycle now, PacketHost& host);
  void drop(std::uint32_t index, Cycle now, PacketHost& host);
  void wait(std::uint32_t index, Cycle now, Cycle until, bool is_at_front);
  [[nodiscard]] bool may_be_deadlocked(const PacketInTransit& packet, Cycle now) const;
  void hold_back(std::uint32_t index, std::uint32_t lane, Cycle drained);
  void hold_up(std::uint32_t lane, Cycle sent);
  void finish(std::uint32_t index, Cycle now, PacketHost& host);
  std::uint32_t select_output(NodeId router, PortMask outputs);
  [[nodiscard]] unsigned allocate_vc(std::uint32_t link, VcMask allowed, Cycle now) const;
  Cycle book(std::uint32_t index, std::uint32_t link, unsigned vc, Cycle head, unsigned flits,
             PacketHost& host);

  const RouterKind* router_;
  PacketPace pace_;
  unsigned vcs_;
  unsigned buffer_flits_;
  std::vector<Channel> channels_;
  std::vector<Wires> wires_;
  std::vector<Cycle> unit_free_;  // the cycle from which each router's control unit is free
  Selection selection_;
  bool can_deadlock_;
  RandomStream random_;
};

}  // namespace nocvp
