#include "hw/levels/capacity_logic.h"

#include <algorithm>

#include "hw/kernel/probes.h"

namespace nocvp {

CapacityLogic::CapacityLogic(const PacketSetup& setup)
    : PacketLogic(setup),
      router_(&setup.router),
      pace_(setup.router.pace.value()),
      vcs_(setup.router.format.vcs),
      buffer_flits_(setup.router.format.buffer_flits + pace_.further_buffer_flits),
      channels_(counts_.size() * vcs_),
      wires_(counts_.size(), {Cycle{0}, vcs_ - 1}),
      unit_free_(routes_->topology().routers),
      selection_(setup.selection),
      can_deadlock_(setup.can_deadlock),
      random_(setup.seed, "selection") {
  for (std::uint32_t link = 0; link < wires_.size(); ++link) {
    const unsigned cycles =
        std::max<unsigned>(routes_->link(link).cycles, router_->timing.link_cycles);
    const unsigned credit_cycles = pace_.credit_cycles + cycles - router_->timing.link_cycles;
    wires_[link].slack_cycles = router_->span_cycles(buffer_flits_ + 1, cycles) - 1 - credit_cycles;
  }
}

// A head needs the VC, and a credit for the buffer behind it.
Cycle CapacityLogic::open_from(std::uint32_t link, unsigned vc, unsigned gap_cycles) const {
  const Channel& lane = channels_[link * vcs_ + vc];
  const Cycle drained = std::max(lane.drained, lane.expected);
  return std::max(lane.sent == Cycle{0} ? lane.sent : lane.sent + gap_cycles,
                  drained - std::min<std::uint64_t>(wires_[link].slack_cycles, raw(drained)));
}

// A source sends one packet at a time, on its VCs in turn.
Cycle CapacityLogic::room_from(NodeId node) const {
  const std::uint32_t link = routes_->topology().injection_link(node);
  const unsigned last = wires_[link].last_vc;
  return std::max(channels_[link * vcs_ + last].sent,
                  open_from(link, last + 1 == vcs_ ? 0 : last + 1, 0));
}

[[gnu::flatten]] PacketLogic::Start CapacityLogic::launch(const PacketInTransit& given, Cycle now,
                                                          PacketHost& host) {
  const std::uint32_t link = routes_->topology().injection_link(given.source);
  const Cycle head = std::max(now, room_from(given.source));
  const std::uint32_t index = admit(given);
  const unsigned next_vc = wires_[link].last_vc + 1;
  const Cycle tail = book(index, link, next_vc == vcs_ ? 0 : next_vc, head, given.flits, host);
  calendar_.post(now, std::max(travellers_[index].head + router_->timing.router_cycles, now + 1),
                 index);
  return {head, tail};
}

[[gnu::flatten]] void CapacityLogic::step(Cycle now, PacketHost& host) {
  calendar_.drain(now, [&](std::uint32_t index) { advance(index, now, host); });
}

void CapacityLogic::advance(std::uint32_t index, Cycle now, PacketHost& host) {
  PacketInTransit& packet = travellers_[index];
  if (packet.stage >= PacketInTransit::Stage::kArriving) {
    finish(index, now, host);
    return;
  }
  Channel& input = channel(packet.link, raw(packet.vc));
  const Cycle at_front = input.drained + pace_.input_gap_cycles;
  if (packet.ticket != input.turn || (at_front > now && input.drained != Cycle{0})) {
    wait(index, now, std::max({at_front, input.expected, now + 1}), false);
    return;
  }
  switch_packet(index, now, host);
}

void CapacityLogic::switch_packet(std::uint32_t index, Cycle now, PacketHost& host) {
  PacketInTransit& packet = travellers_[index];
  const NodeId router = routes_->link(packet.link).to;
  if (packet.way.link == PacketRoutes::kNoLink && routes_->has_escapes()) {
    if (const Cycle open = take_open_way(packet, now, host); open > now) {
      wait(index, now, open, true);
      return;
    }
  }
  if (packet.way.link == PacketRoutes::kNoLink) {
    packet.way = way_on(packet, host, packet.repeats,
                        [&](PortMask outputs) { return select_output(router, outputs); });
  }
  const PacketRoutes::Step step = packet.way;
  if (step.link == PacketRoutes::kNoLink) {
    drop(index, now, host);
    return;
  }
  const unsigned vc = allocate_vc(step.link, step.vcs, now);
  const Cycle head =
      std::max(open_from(step.link, vc, pace_.output_gap_cycles), unit_free_[raw(router)]);
  if (head > now) {
    wait(index, now, head, true);
    return;
  }
  const std::uint32_t lane = packet.link * vcs_ + raw(packet.vc);
  Channel& input = channels_[lane];
  if (pace_.unit_cycles != 0) {
    unit_free_[raw(router)] = now + pace_.unit_cycles;
  }
  counts_[packet.link].buffered_flit_cycles +=
      std::min<unsigned>(packet.flits, buffer_flits_) * (now - packet.head);
  ++packet.routers;
  ++input.turn;
  input.moved = now;
  packet.way = {};
  input.drained = book(index, step.link, vc, now,
                       packet.flits * (std::exchange(packet.repeats, false) ? 2 : 1), host) +
                  1;
  channel(step.link, vc).previous = lane;
  hold_back(index, lane, input.drained);
  const bool ejects = routes_->link(step.link).ejects;
  packet.stage = ejects ? PacketInTransit::Stage::kArriving : PacketInTransit::Stage::kQueued;
  calendar_.post(
      now,
      ejects ? packet.tail() - packet.lead_cycles : packet.head + router_->timing.router_cycles,
      index);
}

// Takes an adaptive VC whose buffer is empty, or else the escape channel. If neither is open, the
// packet stays free to take the first that opens, and this returns when to look again.
Cycle CapacityLogic::take_open_way(PacketInTransit& packet, Cycle now, PacketHost& host) {
  const NodeId router = routes_->link(packet.link).to;
  const Route route = routes_->route(packet.link, packet.vc, packet.source, packet.destination);
  if (!route.has_escape()) {
    return now;
  }
  Cycle soonest = kNever;
  const auto empty_vcs = [&](std::uint32_t link) {
    VcMask empty = 0;
    for (const unsigned vc : members<unsigned>(route.vcs & low_bits(vcs_))) {
      const Channel& lane = channel(link, vc);
      const Cycle from = std::max({open_from(link, vc, pace_.output_gap_cycles), lane.drained,
                                   lane.expected, lane.tickets == lane.turn ? now : now + 1});
      empty |= from == now ? bit(vc) : 0;
      soonest = std::min(soonest, from);
    }
    return empty;
  };
  PortMask outputs = 0;
  for (const PortId output : members<PortId>(route.outputs)) {
    outputs |= empty_vcs(routes_->link_at(router, output)) != 0 ? mask_of(output) : 0;
  }
  PacketRoutes::Step way{routes_->link_at(router, route.escape_output), route.escape_vcs};
  if (outputs != 0) {
    way.link = select_output(router, outputs);
    way.vcs = empty_vcs(way.link);
  } else if (const Cycle open =
                 open_from(way.link, allocate_vc(way.link, way.vcs, now), pace_.output_gap_cycles);
             open > now) {
    return std::min(soonest, open);
  }
  const PacketHost::Crossing crossing =
      host.has_faults ? host.try_link(packet, way.link) : PacketHost::Crossing::kClean;
  packet.repeats = crossing == PacketHost::Crossing::kRepeated;
  packet.way = crossing == PacketHost::Crossing::kStopped ? PacketRoutes::Step{} : way;
  return now;
}

// A dropped packet leaves its buffer at the same pace as one that goes on.
void CapacityLogic::drop(std::uint32_t index, Cycle now, PacketHost& host) {
  PacketInTransit& packet = travellers_[index];
  Channel& input = channel(packet.link, raw(packet.vc));
  ++input.turn;
  input.moved = now;
  input.drained = std::max(now + packet.flits, packet.tail() + 1);
  host.dropped(packet, DropReason::kUnreachable);
  packet.stage = PacketInTransit::Stage::kGone;
  finish(index, now, host);
}

void CapacityLogic::wait(std::uint32_t index, Cycle now, Cycle until, bool is_at_front) {
  const PacketInTransit& packet = travellers_[index];
  if (!may_be_deadlocked(packet, now)) {
    const std::uint32_t lane = packet.link * vcs_ + raw(packet.vc);
    channels_[lane].expected = is_at_front ? until + packet.flits : channels_[lane].expected;
    hold_back(index, lane, until + packet.flits);
  }
  calendar_.post(now, until, index);
}

// Packets that wait in a circle would put each other off for ever. Where routes can form one, a
// buffer between routers that has stood still for long holds nothing back until it moves.
bool CapacityLogic::may_be_deadlocked(const PacketInTransit& packet, Cycle now) const {
  constexpr std::uint64_t kPatiencePackets = 16;
  if (!can_deadlock_ && !routes_->has_detours()) {
    return false;
  }
  const PacketRoutes::Link& link = routes_->link(packet.link);
  const Cycle since = std::max(channels_[packet.link * vcs_ + raw(packet.vc)].moved, packet.head);
  return link.output != kInterfacePort &&
         now > since + kPatiencePackets *
                           router_->span_cycles(packet.flits + buffer_flits_, link.cycles);
}

// This is backpressure: the flits that a buffer cannot hold keep the VC behind it busy, and so on
// towards the source.
void CapacityLogic::hold_back(std::uint32_t index, std::uint32_t lane, Cycle drained) {
  PacketInTransit& packet = travellers_[index];
  for (unsigned held = buffer_flits_;
       held < packet.flits && lane != kNoChannel && channels_[lane].owner == index;
       held += buffer_flits_) {
    Channel& behind = channels_[lane];
    drained = drained - std::min<std::uint64_t>(wires_[lane / vcs_].slack_cycles, raw(drained));
    if (drained <= behind.sent) {
      return;
    }
    behind.sent = drained;
    packet.tail_start = std::max(packet.tail_start, drained - 1 - behind.tail_cycles);
    lane = behind.previous;
    if (lane != kNoChannel) {
      channels_[lane].drained = std::max(channels_[lane].drained, drained);
    }
  }
}

// A tail that leaves a link late is late on all links from there to its head.
void CapacityLogic::hold_up(std::uint32_t lane, Cycle sent) {
  const std::uint32_t index = channels_[lane].owner;
  PacketInTransit& packet = travellers_[index];
  const Cycle start = sent - 1 - channels_[lane].tail_cycles;
  packet.tail_start = std::max(packet.tail_start, start);
  for (std::uint32_t ahead = packet.link * vcs_ + raw(packet.vc);
       ahead != kNoChannel && channels_[ahead].owner == index; ahead = channels_[ahead].previous) {
    Channel& here = channels_[ahead];
    here.sent = std::max(here.sent, start + here.tail_cycles + 1);
    if (here.previous != kNoChannel) {
      channels_[here.previous].drained = std::max(channels_[here.previous].drained, here.sent);
    }
    if (ahead == lane) {
      hold_back(index, here.previous, here.sent);
      return;
    }
  }
}

// Later packets may have held this one's tail up since the event was posted.
void CapacityLogic::finish(std::uint32_t index, Cycle now, PacketHost& host) {
  PacketInTransit& packet = travellers_[index];
  if (packet.stage == PacketInTransit::Stage::kArriving &&
      packet.tail() <= now + packet.lead_cycles) {
    packet.stage = PacketInTransit::Stage::kGone;
    host.arrived(packet);
  }
  if (packet.tail() <= now) {
    forget(index);
  } else {
    calendar_.post(
        now,
        packet.tail() - (packet.stage == PacketInTransit::Stage::kGone ? 0 : packet.lead_cycles),
        index);
  }
}

std::uint32_t CapacityLogic::select_output(NodeId router, PortMask outputs) {
  if (selection_ == Selection::kRandom) {
    return routes_->link_at(router, draw_member<PortId>(outputs, random_));
  }
  std::uint32_t best = routes_->link_at(router, Route::any_of(outputs).first_output());
  for (const PortId output : members<PortId>(outputs)) {
    const std::uint32_t link = routes_->link_at(router, output);
    best = wires_[link].free < wires_[best].free ? link : best;
  }
  return best;
}

// Returns the next free VC in round-robin order, or else the first to become free.
unsigned CapacityLogic::allocate_vc(std::uint32_t link, VcMask allowed, Cycle now) const {
  std::uint32_t left = allowed & low_bits(vcs_);
  std::pair<Cycle, unsigned> soonest{kNever, 0};
  for (unsigned vc = wires_[link].last_vc; left != 0; left &= ~bit(vc)) {
    vc = round_robin(left, vc + 1);
    const Cycle sent = channels_[link * vcs_ + vc].sent;
    if (sent + pace_.output_gap_cycles <= now) {
      return vc;
    }
    soonest = std::min(soonest, {sent, vc});
  }
  return soonest.second;
}

// Returns when the tail leaves. Packets on the link's other VCs take turns with this one from its
// head on.
Cycle CapacityLogic::book(std::uint32_t index, std::uint32_t link, unsigned vc, Cycle head,
                          unsigned flits, PacketHost& host) {
  Wires& wires = wires_[link];
  for (unsigned other = 0; wires.free > head && other < vcs_; ++other) {
    Channel& rival = channel(link, other);
    if (rival.sent > head) {
      const Cycle overlap_end = std::min(rival.sent, wires.free);
      hold_up(link * vcs_ + other,
              overlap_end + std::min<std::uint64_t>(overlap_end - head, flits));
    }
  }
  wires.free = std::max(wires.free, head) + flits;
  wires.last_vc = vc;
  PacketInTransit& packet = travellers_[index];
  const PacketRoutes::Link& taken = routes_->link(link);
  const Cycle tail = std::max(
      {wires.free - 1, packet.tail(), head + router_->span_cycles(flits, taken.cycles) - 1});
  Channel& own = channel(link, vc);
  own.sent = tail + 1;
  own.owner = index;
  own.tail_cycles = packet.tail_cycles;
  packet.ticket = own.tickets++;
  packet.tail_start = tail - packet.tail_cycles;
  packet.tail_cycles += taken.cycles + (taken.ejects ? 0 : pace_.body_cycles);
  packet.vc = static_cast<VcId>(vc);
  cross(packet, link, head, host);
  return tail;
}

}  // namespace nocvp
