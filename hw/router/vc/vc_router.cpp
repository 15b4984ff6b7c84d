#include "hw/router/vc/vc_router.h"

namespace nocvp {
namespace {

// What an input VC did in a cycle, in the order of the words in signals().
enum class ShownState {
  kIdle,
  kRoute,
  kWaitVc,
  kVcAlloc,
  kSwitch,
  kWaitSwitch,
  kWaitCredit,
  kWaitFlit
};

const bool kVcRouterRegistered = RouterRegistry::add<VcRouter>("vc");

}  // namespace

VcRouter::VcRouter(const sc_core::sc_module_name& name, Fabric& fabric, const RouterSetup& setup)
    : Router(name, setup),
      Clocked(fabric.clock, Phase::kNetwork),
      fabric_(fabric),
      routing_(setup.routing),
      logic_(setup.node, setup.port_names.size(), fabric.format, setup.delays),
      setup_(setup) {}

void VcRouter::end_of_elaboration() {
  for (std::uint16_t port = 0; port < port_count(); ++port) {
    Wiring& wiring = wiring_[port];
    if (inputs[port].size() != 0) {
      wiring.input = inputs[port][0];
      wiring.input->attach_receiver(*this, PortId{port}, setup_.delays.credit_cycles);
    }
    if (outputs[port].size() != 0) {
      wiring.output = outputs[port][0];
      wiring.output->attach_sender(*this, PortId{port}, setup_.delays.output_cycles());
    }
  }
}

[[gnu::flatten]] void VcRouter::receive_flit(PortId port, Flit flit) {
  if (!logic_.receive_flit(port, flit)) {
    fail("a flit came to a full buffer of input", port);
  }
  wiring_[raw(port)].residence_balance -= raw(clock().now());
  fabric_.packets[flit.packet()].enter_router(flit, clock().now());
  wake();
  if (taps_ != nullptr) {
    report_arrival(port, flit);
  }
}

[[gnu::flatten]] void VcRouter::receive_credit(PortId port, VcId vc) {
  if (logic_.receive_credit(port, vc)) {
    wake();
  }
  if (taps_ != nullptr) {
    report_credit(port, vc);
  }
}

[[gnu::flatten]] bool VcRouter::step(Cycle now) {
  if (taps_ != nullptr) {
    report_step(now);
  }
  return logic_.step(routing_,
                     [&](const VcRouterLogic::Departure& departure) { forward(departure, now); });
}

void VcRouter::forward(const VcRouterLogic::Departure& departure, Cycle now) {
  LinkEntry* const output = wiring_[raw(departure.output)].output;
  if (output == nullptr) {
    fail("the routing algorithm chose the unconnected output", departure.output);
  }
  output->send(departure.flit);
  Wiring& input = wiring_[raw(departure.input)];
  input.input->return_credit(departure.input_vc);
  input.residence_balance += raw(now);
  if (taps_ != nullptr || fabric_.probes.flit.watched()) {
    report_departure(departure.input, departure.input_vc, departure.output, departure.flit);
  }
}

void VcRouter::fail(const char* what, PortId port) const {
  throw ModelError(*this, clock().now(), fmt::format("{} {}", what, raw(port)));
}

void VcRouter::report_arrival(PortId port, Flit flit) {
  taps_[raw(port)].flit_arrived(fabric_, flit);
}

void VcRouter::report_step(Cycle now) {
  stepped_ = now;
  for (std::uint16_t port = 0; port < port_count(); ++port) {
    active_before_step_[port] = 0;
    for (std::uint16_t vc = 0; vc < fabric_.format.vcs; ++vc) {
      if (logic_.stage(PortId{port}, VcId{vc}) == VcRouterLogic::Stage::kActive) {
        active_before_step_[port] |= bit(vc);
      }
    }
  }
  signals_changed(now);
}

void VcRouter::report_credit(PortId port, VcId vc) {
  taps_[raw(port)].credit_arrived(clock().now(), vc);
  signals_changed(clock().now());
}

void VcRouter::report_departure(PortId input, VcId input_vc, PortId output, Flit flit) {
  fabric_.probes.flit.emit({FlitEvent::Kind::kHop, setup_.node, output, flit});
  if (taps_ != nullptr) {
    taps_[raw(output)].flit_left(fabric_, flit);
    taps_[raw(input)].credit_left(clock().now(), input_vc);
  }
}

unsigned VcRouter::buffered_flits(PortId input) const {
  unsigned flits = 0;
  for (std::uint16_t vc = 0; vc < fabric_.format.vcs; ++vc) {
    flits += logic_.buffered_flits(input, VcId{vc});
  }
  return flits;
}

std::uint64_t VcRouter::buffered_flit_cycles(PortId input, Cycle end) const {
  return wiring_[raw(input)].residence_balance + buffered_flits(input) * raw(end);
}

void VcRouter::watch(Listener<Cycle>& watcher, CycleRange window) {
  Router::watch(watcher, window);
  tap_storage_.resize(inputs.size());
  taps_ = tap_storage_.data();
}

std::vector<Signal> VcRouter::signals() const {
  static const StateNames stages{"pipeline",
                                 {"idle", "route", "wait_vc", "vc_alloc", "switch", "wait_switch",
                                  "wait_credit", "wait_flit"}};
  const FlitFormat& format = fabric_.format;
  std::vector<Signal> signals;
  for (std::size_t port = 0; port < port_count(); ++port) {
    if (!connected(port)) {
      continue;
    }
    const std::string& name = setup_.port_names[port];
    PortTaps::declare(name, format, signals);
    signals.push_back(
        {name, "occupancy", bits_for(std::uint64_t{format.vcs} * format.buffer_flits), true});
    for (unsigned vc = 0; vc < format.vcs; ++vc) {
      signals.push_back({name, fmt::format("vc{}_state", vc), 3, false, &stages});
    }
  }
  return signals;
}

std::uint64_t VcRouter::shown_state(PortId port, VcId vc, Cycle now) const {
  if (taps_[raw(port)].freed_slot(now, vc)) {
    return raw(ShownState::kSwitch);
  }
  switch (logic_.stage(port, vc)) {
    case VcRouterLogic::Stage::kIdle: return raw(ShownState::kIdle);
    case VcRouterLogic::Stage::kRouting: return raw(ShownState::kRoute);
    case VcRouterLogic::Stage::kVcAllocation: return raw(ShownState::kWaitVc);
    case VcRouterLogic::Stage::kGranted: return raw(ShownState::kVcAlloc);
    case VcRouterLogic::Stage::kActive: break;
  }
  if (stepped_ == now && (active_before_step_[raw(port)] & bit(raw(vc))) == 0) {
    return raw(ShownState::kVcAlloc);
  }
  if (logic_.buffered_flits(port, vc) == 0) {
    return raw(ShownState::kWaitFlit);
  }
  return raw(logic_.can_send(port, vc) ? ShownState::kWaitSwitch : ShownState::kWaitCredit);
}

void VcRouter::sample(Cycle now, std::uint64_t* values) const {
  for (std::uint16_t port = 0; port < port_count(); ++port) {
    if (!connected(port)) {
      continue;
    }
    values = taps_[port].sample(fabric_, now, values);
    *values++ = buffered_flits(PortId{port});
    for (std::uint16_t vc = 0; vc < fabric_.format.vcs; ++vc) {
      *values++ = shown_state(PortId{port}, VcId{vc}, now);
    }
  }
}

}  // namespace nocvp
