#pragma once

#include <systemc>

#include "hw/pe/bus.h"
#include "hw/pe/clint.h"
#include "hw/pe/finisher.h"
#include "hw/pe/processor.h"
#include "hw/pe/ram.h"
#include "hw/pe/uart.h"

namespace nocvp {

// A processor with its bus, RAM and devices. Map the network interface, and any further device, on
// `bus`.
class ProcessingElement final : public sc_core::sc_module {
 public:
  Processor processor;
  Bus bus{"bus"};

  ProcessingElement(const sc_core::sc_module_name& name, Fabric& fabric, NodeId node,
                    const PeParameters& parameters, const Program& program)
      : sc_module(name),
        processor("processor", fabric, node, parameters, program),
        ram_("ram", parameters.ram().bytes),
        clint_("clint", fabric.clock) {
    clint_.count_in(parameters.clock.ratio, processor.action_cycle());
    clint_.answer_for(parameters.hart_id);
    processor.bus.bind(bus.socket);
    bus.map(parameters.ram(), ram_.socket);
    bus.map(kClintRange, clint_.socket);
    bus.map(kUartRange, uart_.socket);
    bus.map(kFinisherRange, finisher_.socket);
    clint_.software_interrupt.bind(processor.interrupt_input(Interrupt::kSoftware));
    clint_.timer_interrupt.bind(processor.interrupt_input(Interrupt::kTimer));
    uart_.host.bind(processor);
    finisher_.host.bind(processor);
  }

 private:
  Ram ram_;
  Clint clint_;
  Uart uart_{"uart"};
  Finisher finisher_{"finisher"};
};

}  // namespace nocvp
