#include "hw/router/router.h"

namespace nocvp {

Router::Router(const sc_core::sc_module_name& name, Fabric& fabric, const RouterSetup& setup,
               unsigned output_cycles, unsigned credit_cycles)
    : sc_module(name),
      Clocked(fabric.clock, Phase::kNetwork),
      inputs("in", setup.topology.ports()),
      outputs("out", setup.topology.ports()),
      fabric_(fabric),
      routes_(setup.routing, setup.id, fabric.packets, setup.seed),
      wiring_(setup.topology.ports()),
      port_names_(setup.topology.port_names),
      id_(setup.id),
      output_cycles_(output_cycles),
      credit_cycles_(credit_cycles),
      plane_(setup.plane) {}

void Router::end_of_elaboration() {
  for (std::uint16_t port = 0; port < port_count(); ++port) {
    Wiring& wiring = wiring_[port];
    if (inputs[port].size() != 0) {
      wiring.input = inputs[port][0];
      wiring.input->attach_receiver(*this, PortId{port}, credit_cycles_);
    }
    if (outputs[port].size() != 0) {
      wiring.output = outputs[port][0];
      wiring.output->attach_sender(*this, PortId{port}, output_cycles_);
    }
  }
}

void Router::visit_state(StateCodec& /*state*/) {
  throw Misfit("this router cannot be verified; give it a visit_state()");
}

void Router::fail(const char* what, PortId port, Breach breach) const {
  throw ModelError(*this, clock().now(), fmt::format("{} {}", what, raw(port)), breach);
}

void Router::report_arrival(PortId input, Flit flit) {
  taps_[raw(input)].flit_arrived(fabric_, flit);
}

void Router::report_credit(PortId output, VcId vc) {
  taps_[raw(output)].credit_arrived(clock().now(), vc);
  signals_changed(clock().now());
}

void Router::report_departure(PortId output, Flit flit) {
  fabric_.probes.flit.emit({FlitEvent::Kind::kHop, id_, output, flit});
  if (taps_ != nullptr) {
    taps_[raw(output)].flit_left(fabric_, flit);
  }
}

unsigned Router::occupancy(PortId input) const {
  unsigned flits = 0;
  for (std::uint16_t vc = 0; vc < fabric_.format.vcs; ++vc) {
    flits += buffered_flits(input, VcId{vc});
  }
  return flits;
}

std::uint64_t Router::buffered_flit_cycles(PortId input, Cycle end) const {
  return residence_balance(input) + occupancy(input) * raw(end);
}

void Router::watch(Listener<Cycle>& watcher, CycleRange window) {
  SignalSource::watch(watcher, window);
  tap_storage_.resize(inputs.size());
  taps_ = tap_storage_.data();
}

std::vector<Signal> Router::signals() const {
  const FlitFormat& format = fabric_.format;
  std::vector<Signal> signals;
  for (std::size_t port = 0; port < port_count(); ++port) {
    if (wiring_[port].is_connected()) {
      const std::string& name = port_names_[port];
      PortTaps::declare(name, format, signals);
      signals.push_back(
          {name, "occupancy", bits_for(most_buffered_flits(static_cast<PortId>(port))), true});
      add_port_signals(name, signals);
    }
  }
  return signals;
}

void Router::sample(Cycle now, std::uint64_t* values) const {
  for (std::uint16_t port = 0; port < port_count(); ++port) {
    if (wiring_[port].is_connected()) {
      values = taps_[port].sample(fabric_, now, values);
      *values++ = occupancy(PortId{port});
      values = sample_port(PortId{port}, now, values);
    }
  }
}

}  // namespace nocvp
