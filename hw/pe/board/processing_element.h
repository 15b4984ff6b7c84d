#pragma once

#include <memory>
#include <string>
#include <systemc>

#include "hw/pe/board/uart.h"
#include "hw/pe/bus.h"
#include "hw/pe/clint.h"
#include "hw/pe/finisher.h"
#include "hw/pe/processor.h"
#include "hw/pe/ram.h"

namespace nocvp {

class Plic;

// A processor with its bus, RAM and devices. Map the network interface, and any further device, on
// `bus`.
class ProcessingElement final : public sc_core::sc_module {
 public:
  Processor processor;
  Bus bus{"bus"};

  ProcessingElement(const sc_core::sc_module_name& name, Fabric& fabric, NodeId node,
                    const PeParameters& parameters, const Program& program);
  ~ProcessingElement() override;

  // These make the wire of an interrupt source, with one of the numbers in memory_map.h or with the
  // next one for a user's device. It drives the external interrupt directly, until firmware enables
  // that number in the PLIC.
  LevelWire& add_interrupt(unsigned source);
  LevelWire& add_device_interrupt();

  // Gives the PE the host's console, files and arguments. Call it before the simulation starts.
  void connect(HostSystem& host);
  // An observer calls this when the host has got more console input.
  void console_input_grew();
  // Returns whether the PE does nothing but wait for a byte of the console that the host lacks.
  [[nodiscard]] bool waits_for_console() const;
  // Says why the PLIC holds back a device's interrupt, or returns an empty text.
  [[nodiscard]] std::string masked_interrupt() const;

 private:
  const ClockDomain& clock_;
  Ram ram_;
  Clint clint_;
  Uart uart_{"uart"};
  Finisher finisher_{"finisher"};
  std::unique_ptr<Plic> plic_;
};

}  // namespace nocvp
