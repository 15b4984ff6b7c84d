#pragma once

#include <tlm_utils/simple_initiator_socket.h>
#include <tlm_utils/simple_target_socket.h>

#include <array>
#include <systemc>

#include "hw/kernel/clock_domain.h"

namespace nocvp {

// Puts any TLM-2.0 target on a PE's bus. It calls the target from a thread, so the target may wait
// or add a delay. Meanwhile it leaves the core's transaction incomplete, and the core asks again in
// each cycle. An access thus takes at least one cycle more than one of the RAM.
class DeviceAdapter final : public sc_core::sc_module {
 public:
  tlm_utils::simple_target_socket<DeviceAdapter> from_bus{"from_bus"};
  tlm_utils::simple_initiator_socket<DeviceAdapter> to_target{"to_target"};

  explicit DeviceAdapter(const sc_core::sc_module_name& name);

 private:
  void b_transport(tlm::tlm_generic_payload& transaction, sc_core::sc_time& delay);
  unsigned transport_dbg(tlm::tlm_generic_payload& transaction) {
    return to_target->transport_dbg(transaction);
  }
  [[noreturn]] void call_target();

  tlm::tlm_generic_payload access_;
  std::array<unsigned char, 4> data_{};
  bool is_busy_ = false;
  sc_core::sc_time ended_ = sc_core::sc_max_time();
  sc_core::sc_event begun_;
};

// Passes a signal's level to a PE's interrupt, from the cycle after each change.
class InterruptAdapter final : public sc_core::sc_module, public Clocked {
 public:
  sc_core::sc_in<bool> level{"level"};

  InterruptAdapter(const sc_core::sc_module_name& name, ClockDomain& clock, LevelWire& wire);

  bool step(Cycle now) override;

 private:
  void on_change();

  LevelWire& wire_;
  bool is_high_ = false;
  bool was_high_ = false;  // the level that the wire was last given
  Cycle changes_from_{};
};

}  // namespace nocvp
