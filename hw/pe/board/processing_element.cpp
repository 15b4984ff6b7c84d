#include "hw/pe/board/processing_element.h"

#include "hw/host/host_system.h"
#include "hw/pe/board/plic.h"

namespace nocvp {

ProcessingElement::ProcessingElement(const sc_core::sc_module_name& name, Fabric& fabric,
                                     NodeId node, const PeParameters& parameters,
                                     const Program& program)
    : sc_module(name),
      processor("processor", fabric, node, parameters, program),
      clock_(fabric.clock),
      ram_("ram", parameters.ram().bytes),
      clint_("clint", fabric.clock),
      plic_(std::make_unique<Plic>(processor)) {
  clint_.count_in(parameters.clock.ratio, processor.action_cycle());
  clint_.answer_for(parameters.hart_id);
  processor.bus.bind(bus.socket);
  bus.map(parameters.ram(), ram_.socket);
  bus.map(kClintRange, clint_.socket);
  bus.map(kUartRange, uart_.socket);
  bus.map(kFinisherRange, finisher_.socket);
  bus.map_unless_taken(kPlicRange, *plic_);
  clint_.software_interrupt.bind(processor.interrupt_input(Interrupt::kSoftware));
  clint_.timer_interrupt.bind(processor.interrupt_input(Interrupt::kTimer));
  uart_.wire(plic_->add_tile_source(kUartSource), processor.action_cycle(),
             1 / (clock_.period().to_seconds() * parameters.clock.ratio.period()));
  uart_.host.bind(processor);
  finisher_.host.bind(processor);
}

ProcessingElement::~ProcessingElement() = default;

LevelWire& ProcessingElement::add_interrupt(unsigned source) {
  return plic_->add_direct_source(source);
}

LevelWire& ProcessingElement::add_device_interrupt() { return plic_->add_device_source(); }

void ProcessingElement::connect(HostSystem& host) {
  uart_.connect(host);
  processor.connect(host);
}

void ProcessingElement::console_input_grew() {
  if (uart_.listens() && !processor.halt()) {
    processor.hold();
    uart_.input_grew(processor.parameters().clock.ratio.own_cycle_from(clock_.now() + 1));
  }
}

bool ProcessingElement::waits_for_console() const {
  const Cycle now = processor.parameters().clock.ratio.own_cycle_from(clock_.now());
  const bool sleeps = processor.core().asleep();
  const bool naps = sleeps && processor.core().next_action() != kNever;
  return !processor.halt() &&
         (processor.is_starved_of_input() || uart_.is_polled_in_vain(now) ||
          (sleeps && uart_.awaits_interrupt()) || (naps && uart_.is_asked_in_vain()));
}

std::string ProcessingElement::masked_interrupt() const { return plic_->masked_source(); }

}  // namespace nocvp
