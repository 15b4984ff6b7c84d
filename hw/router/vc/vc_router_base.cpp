#include "hw/router/vc/vc_router_base.h"

#include "hw/router/vc/vc_signals.h"

namespace nocvp {

VcRouterBase::VcRouterBase(const sc_core::sc_module_name& name, Fabric& fabric,
                           const RouterSetup& setup, VcRouterLogic* shared)
    : Router(name, fabric, setup, setup.parameters.delays.output_cycles(),
             setup.parameters.delays.credit_cycles),
      own_logic_(shared != nullptr
                     ? nullptr
                     : std::make_unique<VcRouterLogic>(setup.topology.ports(), setup.parameters)),
      logic_(shared != nullptr ? *shared : *own_logic_),
      number_(logic_.add_router(routes(), setup.random())) {}

void VcRouterBase::report_step(Cycle now) {
  stepped_ = now;
  for (std::uint16_t port = 0; port < port_count(); ++port) {
    shown_[port] = {};
    for (std::uint16_t vc = 0; vc < fabric().format.vcs; ++vc) {
      if (logic_.stage(channel(PortId{port}, VcId{vc})) == VcRouterLogic::Stage::kActive) {
        shown_[port].active_before |= bit(vc);
      }
    }
  }
  signals_changed(now);
}

void VcRouterBase::add_port_signals(const std::string& port, std::vector<Signal>& signals) const {
  add_vc_state_signals(port, fabric().format.vcs, signals);
}

std::uint64_t VcRouterBase::shown_state(PortId port, VcId vc, Cycle now) const {
  if (stepped_ == now && (shown_[raw(port)].switched & bit(raw(vc))) != 0) {
    return raw(ShownVcState::kSwitch);
  }
  switch (logic_.stage(channel(port, vc))) {
    case VcRouterLogic::Stage::kIdle: return raw(ShownVcState::kIdle);
    case VcRouterLogic::Stage::kRouting: return raw(ShownVcState::kRoute);
    case VcRouterLogic::Stage::kVcAllocation: return raw(ShownVcState::kWaitVc);
    case VcRouterLogic::Stage::kGranted: return raw(ShownVcState::kVcAlloc);
    case VcRouterLogic::Stage::kActive: break;
  }
  if (stepped_ == now && (shown_[raw(port)].active_before & bit(raw(vc))) == 0) {
    return raw(ShownVcState::kVcAlloc);
  }
  if (logic_.buffered_flits(channel(port, vc)) == 0) {
    return raw(ShownVcState::kWaitFlit);
  }
  return raw(logic_.can_send(channel(port, vc)) ? ShownVcState::kWaitSwitch
                                                : ShownVcState::kWaitCredit);
}

std::uint64_t* VcRouterBase::sample_port(PortId port, Cycle now, std::uint64_t* values) const {
  for (std::uint16_t vc = 0; vc < fabric().format.vcs; ++vc) {
    *values++ = shown_state(port, VcId{vc}, now);
  }
  return values;
}

}  // namespace nocvp
