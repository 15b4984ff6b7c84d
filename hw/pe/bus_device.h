#pragma once

#include <memory>
#include <systemc>
#include <tlm>

#include "hw/component/registry.h"
#include "hw/kernel/fabric.h"
#include "hw/pe/memory_map.h"

namespace nocvp {

// What a device is built from. The fabric outlives the device, and holds the clock, the device's
// own keys, and the place for its statistics and signals.
struct BusDeviceSetup {
  const char* name;  // the name to give the device's sc_module
  NodeId node;
  Fabric& fabric;
};

// A TLM-2.0 target that the key pe.devices puts on the bus of a PE. It sees addresses from 0. Its
// b_transport may wait or add a delay, and the core stalls meanwhile.
class BusDevice {
 public:
  virtual ~BusDevice() = default;

  [[nodiscard]] virtual AddressRange range() const = 0;
  virtual tlm::tlm_base_target_socket_b<>& target() = 0;
  // Returns the device's interrupt signal, or null if it has none. The PE's external interrupt is
  // high while that signal is.
  virtual sc_core::sc_signal_in_if<bool>* interrupt() { return nullptr; }
  // Returns the socket through which the device reads and writes its tile's memories, or null if it
  // has none. It must call b_transport from a thread.
  virtual tlm::tlm_base_initiator_socket_b<>* initiator() { return nullptr; }
};

using DeviceRegistry = Registry<BusDevice, const BusDeviceSetup&>;

// Makes a device whose constructor takes its module's name and the setup.
template <class Module>
std::unique_ptr<BusDevice> make_device(const BusDeviceSetup& setup) {
  return std::make_unique<Module>(setup.name, setup);
}

}  // namespace nocvp
