#include "hw/bridge/device_adapter.h"

#include <algorithm>
#include <utility>

#include "hw/tlm/register_target.h"

namespace nocvp {

DeviceAdapter::DeviceAdapter(const sc_core::sc_module_name& name) : sc_module(name) {
  from_bus.register_b_transport(this, &DeviceAdapter::b_transport);
  from_bus.register_transport_dbg(this, &DeviceAdapter::transport_dbg);
  SC_HAS_PROCESS(DeviceAdapter);
  SC_THREAD(call_target);
}

void DeviceAdapter::b_transport(tlm::tlm_generic_payload& transaction,
                                sc_core::sc_time& /*delay*/) {
  const unsigned bytes = std::min<unsigned>(transaction.get_data_length(), data_.size());
  if (!std::exchange(is_busy_, true)) {
    std::copy_n(transaction.get_data_ptr(), bytes, data_.begin());
    prepare_transaction(access_, transaction.get_command(), transaction.get_address(), data_.data(),
                        bytes);
    ended_ = sc_core::sc_max_time();
    begun_.notify(sc_core::SC_ZERO_TIME);
  } else if (ended_ < sc_core::sc_time_stamp()) {
    // What ends on the clock's edge counts for the next cycle, whichever process runs first.
    is_busy_ = false;
    std::copy_n(data_.begin(), bytes, transaction.get_data_ptr());
    transaction.set_response_status(access_.is_response_ok() ? tlm::TLM_OK_RESPONSE
                                                             : tlm::TLM_GENERIC_ERROR_RESPONSE);
  }
}

void DeviceAdapter::call_target() {
  while (true) {
    wait(begun_);
    sc_core::sc_time delay = sc_core::SC_ZERO_TIME;
    to_target->b_transport(access_, delay);
    ended_ = sc_core::sc_time_stamp() + delay;
  }
}

InterruptAdapter::InterruptAdapter(const sc_core::sc_module_name& name, ClockDomain& clock,
                                   LevelWire& wire)
    : sc_module(name), Clocked(clock, Phase::kStimulus), wire_(wire) {
  SC_HAS_PROCESS(InterruptAdapter);
  SC_METHOD(on_change);
  sensitive << level;
}

void InterruptAdapter::on_change() {
  changes_from_ = clock().next_for_outside();
  is_high_ = level.read();
  wake_from_outside();
}

bool InterruptAdapter::step(Cycle now) {
  if (now < changes_from_) {
    return true;
  }
  if (std::exchange(was_high_, is_high_) != is_high_) {
    wire_.set_high_from(is_high_ ? now : kNever);
  }
  return false;
}

}  // namespace nocvp
