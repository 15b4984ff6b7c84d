#include "hw/router/vc/extended_vc_router.h"

#include <algorithm>

namespace nocvp {

ExtendedVcRouter::ExtendedVcRouter(const sc_core::sc_module_name& name, Fabric& fabric,
                                   const RouterSetup& setup)
    : VcRouterBase(name, fabric, setup),
      is_on_off_(setup.parameters.flow_control == FlowControl::kOnOff),
      on_off_inputs_(is_on_off_ ? setup.topology.link_inputs(setup.id) : 0),
      on_off_outputs_(is_on_off_ ? setup.topology.link_outputs(setup.id) : 0) {
  if (setup.parameters.output_buffer_flits != 0) {
    buffers_.emplace(port_count(), setup.parameters);
    const PortMask node_ports = setup.topology.node_ports(setup.id);
    core().fix_vc_allocation(node_ports == 0 ? PortId{0} : *members<PortId>(node_ports));
  }
  for (const PortId input : members<PortId>(on_off_inputs_)) {
    signalled_[raw(input)].round_trip_cycles = setup.parameters.delays.round_trip_cycles(
        setup.topology.link_into(setup.id, input).latency_cycles);
  }
}

// With output buffers, the logic's credits count their free slots, and they keep the link's
// credits.
unsigned ExtendedVcRouter::link_credits(PortId output, VcId vc) const {
  return buffers_ ? buffers_->credits(output, vc) : logic().credits(channel(output, vc));
}

void ExtendedVcRouter::set_link_credits(PortId output, VcId vc, unsigned credits) {
  if (buffers_) {
    buffers_->set_credits(output, vc, credits);
  } else {
    core().set_credits(channel(output, vc), credits);
  }
}

void ExtendedVcRouter::receive_credit(PortId port, VcId vc) {
  const unsigned credits = link_credits(port, vc);
  const unsigned after_change = credits == 0 ? fabric().format.buffer_flits : 0;
  set_link_credits(port, vc, (on_off_outputs_ & mask_of(port)) != 0 ? after_change : credits + 1);
  note_credit(port, vc);
  wake();
}

bool ExtendedVcRouter::step(Cycle now) {
  note_step(now);
  bool has_work = false;
  if (buffers_) {
    has_work = core().step_without_switch_contention(
        [&, &buffers = *buffers_](const VcRouterLogic::Departure& winner) {
          const Departure departure = take_departure(winner);
          leave_input(departure, now);
          buffers.push(departure.output, departure.flit);
        });
    buffers_->step([&](PortId output, Flit flit) {
      send_on_link(output, flit);
      take_credit(output, flit.vc());
      has_work = true;
    });
  } else {
    has_work = core().step([&](const VcRouterLogic::Departure& winner) {
      const Departure departure = take_departure(winner);
      leave_input(departure, now);
      send_on_link(departure.output, departure.flit);
    });
  }
  signal_on_off(now);
  return has_work;
}

void ExtendedVcRouter::leave_input(const Departure& departure, Cycle now) {
  if ((on_off_inputs_ & mask_of(departure.input)) == 0) {
    send_credit(departure.input, departure.input_vc);
  }
  note_switch(departure.input, departure.input_vc, now);
}

void ExtendedVcRouter::send_on_link(PortId output, Flit flit) {
  send(output, flit);
  if ((on_off_outputs_ & mask_of(output)) != 0) {
    set_link_credits(output, flit.vc(), fabric().format.buffer_flits);
  }
}

void ExtendedVcRouter::signal_on_off(Cycle now) {
  const FlitFormat& format = fabric().format;
  for (const PortId port : members<PortId>(on_off_inputs_)) {
    OnOffInput& input = signalled_[raw(port)];
    for (const VcId vc : members<VcId>(low_bits(format.vcs))) {
      const bool off = format.buffer_flits - buffered_flits(port, vc) < input.round_trip_cycles;
      if (off != ((input.off & bit(raw(vc))) != 0)) {
        input.off ^= bit(raw(vc));
        input.settled = now + input.round_trip_cycles;
        send_credit(port, vc);
        // The clock must reach that cycle, or the deadlock detector would never see the VC as
        // blocked.
        all_settled_ = std::max(all_settled_, input.settled);
        set_alarm(all_settled_);
      }
    }
  }
}

bool ExtendedVcRouter::holds_back(PortId input, VcId vc) const {
  if ((on_off_inputs_ & mask_of(input)) == 0) {
    return VcRouterBase::holds_back(input, vc);
  }
  const OnOffInput& signalled = signalled_[raw(input)];
  return (signalled.off & bit(raw(vc))) != 0 && clock().now() >= signalled.settled;
}

// A full output buffer blocks only while its link does.
std::vector<BlockedVc> ExtendedVcRouter::blocked_vcs() const {
  std::vector<BlockedVc> blocked = VcRouterBase::blocked_vcs();
  blocked.erase(std::remove_if(blocked.begin(), blocked.end(),
                               [&](const BlockedVc& waiter) {
                                 return waiter.output_vc &&
                                        link_credits(waiter.output, *waiter.output_vc) != 0;
                               }),
                blocked.end());
  return blocked;
}

bool ExtendedVcRouter::is_at_rest() const {
  return VcRouterBase::is_at_rest() &&
         (!buffers_ || buffers_->is_at_rest(fabric().format.buffer_flits));
}

void ExtendedVcRouter::visit_state(StateCodec& state) {
  VcRouterBase::visit_state(state);
  if (buffers_) {
    buffers_->visit_state(state);
  }
  for (const PortId port : members<PortId>(on_off_inputs_)) {
    OnOffInput& input = signalled_[raw(port)];
    state(input.off);
    input.settled = state.is_loading() ? Cycle{0} : input.settled;
  }
  if (is_on_off_) {
    state.time(all_settled_);
  }
}

void ExtendedVcRouter::add_port_signals(const std::string& port,
                                        std::vector<Signal>& signals) const {
  VcRouterBase::add_port_signals(port, signals);
  if (buffers_) {
    signals.push_back(
        {port, "out_occupancy", bits_for(std::uint64_t{kMaxVcs} * kMaxBufferFlits), true});
  }
  if (is_on_off_) {
    signals.push_back({port, "in_off", fabric().format.vcs});
  }
}

std::uint64_t* ExtendedVcRouter::sample_port(PortId port, Cycle now, std::uint64_t* values) const {
  values = VcRouterBase::sample_port(port, now, values);
  if (buffers_) {
    *values = 0;
    for (const VcId vc : members<VcId>(low_bits(fabric().format.vcs))) {
      *values += buffers_->buffered_flits(port, vc);
    }
    ++values;
  }
  if (is_on_off_) {
    *values++ = signalled_[raw(port)].off;
  }
  return values;
}

}  // namespace nocvp
