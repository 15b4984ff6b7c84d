#include "hw/router/deflection/deflection_logic.h"

namespace nocvp {

DeflectionLogic::DeflectionLogic(NodeId id, const Topology& topology, Priority priority)
    : link_outputs_(topology.link_outputs(id)),
      node_ports_(topology.node_ports(id)),
      is_on_grid_(topology.is_grid()),
      priority_(priority) {
  const std::uint64_t links = topology.link_inputs(id);
  const std::uint64_t south = is_on_grid_ ? mask_of(kSouth) : 0;
  const std::uint64_t north = is_on_grid_ ? mask_of(kNorth) : 0;
  const std::uint64_t others = links & ~(south | north);
  turns_ = south | north << 16 | others << 32 | ~(links | south | north) << 48;
}

bool DeflectionLogic::receive(PortId port, const Arrival& arrival) {
  if ((waiting_ & mask_of(port)) != 0) {
    return false;
  }
  waiting_ |= mask_of(port);
  inputs_[raw(port)] = arrival;
  return true;
}

void DeflectionLogic::mark_overdue(PortId port, PacketId packet) {
  overdue_ |= mask_of(port);
  overdue_packets_[raw(port)] = packet;
}

PortId DeflectionLogic::take_most_overdue() {
  const auto rank = [&](PortId input) {
    return std::pair(overdue_packets_[raw(input)], inputs_[raw(input)].flit.index());
  };
  PortId most = *members<PortId>(overdue_);
  for (const PortId input : members<PortId>(overdue_)) {
    most = rank(input) < rank(most) ? input : most;
  }
  overdue_ &= ~mask_of(most);
  return most;
}

// Returns the input of the oldest flit that did not begin at this router, if age decides. In a tie,
// the last such input in the order of service wins if it is among the oldest, and else the first of
// the oldest. The test x & (x - 1) == 0 finds a lone flit, which needs no priority.
std::optional<PortId> DeflectionLogic::oldest_input() const {
  if (priority_ != Priority::kOldest || (waiting_ & (waiting_ - 1)) == 0) {
    return std::nullopt;
  }
  Cycle earliest = kNever;
  PortId first{};
  PortId last{};
  for (const unsigned turn : members<unsigned>(turns_of(waiting_ & ~node_ports_))) {
    const auto input = static_cast<PortId>(turn % kMaxRouterPorts);
    const Arrival& arrival = inputs_[raw(input)];
    if (!arrival.began_here) {
      first = arrival.created < earliest ? input : first;
      earliest = std::min(earliest, arrival.created);
      last = input;
    }
  }
  if (earliest == kNever) {
    return std::nullopt;
  }
  return inputs_[raw(last)].created == earliest ? last : first;
}

// On a grid a deflected flit goes opposite to the way that it wants, if it can. Otherwise it takes
// the first free link in the order of the ports, which starts at west at its destination.
PortMask DeflectionLogic::detour(PortMask wanted, PortMask free_outputs) const {
  const PortMask free_links = free_outputs & link_outputs_;
  if (free_links == 0) {
    return 0;
  }
  const PortId best = Route::any_of(wanted).first_output();
  if (is_on_grid_ && (free_links & mask_of(opposite(best))) != 0) {
    return mask_of(opposite(best));
  }
  const PortId first_tried = is_on_grid_ && best == kLocal ? kWest : PortId{0};
  return bit(round_robin(free_links, raw(first_tried)));
}

}  // namespace nocvp
