#pragma once

#include <tlm_utils/simple_initiator_socket.h>

#include <array>
#include <vector>

#include "platform/nocvp.h"

namespace nocvp::test {

// A bus master that copies bytes and adds 1 to each. Its registers are the target, the source and
// the length, whose store starts it. It then raises its interrupt, and the fourth register reads 1
// for success or 2 for an error, until a store clears both.
class Copier final : public sc_core::sc_module, public RegisterTarget, public BusDevice {
 public:
  SC_HAS_PROCESS(Copier);
  explicit Copier(const sc_core::sc_module_name& name) : sc_module(name), RegisterTarget(4) {
    SC_THREAD(work);
  }
  Copier(const sc_core::sc_module_name& name, const BusDeviceSetup& /*setup*/) : Copier(name) {}

  [[nodiscard]] AddressRange range() const override { return {0x60001000, 16}; }
  tlm::tlm_base_target_socket_b<>& target() override { return socket; }
  sc_core::sc_signal_in_if<bool>* interrupt() override { return &interrupt_; }
  tlm::tlm_base_initiator_socket_b<>* initiator() override { return &master_; }

 private:
  enum Register : std::uint8_t { kTarget, kSource, kBytes, kStatus };

  [[nodiscard]] std::optional<std::uint32_t> read_register(std::uint32_t offset) const override {
    return registers_.at(offset / 4);
  }
  bool write_register(std::uint32_t offset, std::uint32_t value) override {
    registers_.at(offset / 4) = value;
    if (offset / 4 >= kBytes) {
      stored_.notify(sc_core::SC_ZERO_TIME);
    }
    return true;
  }

  bool transfer(tlm::tlm_command command, std::uint32_t address, std::vector<unsigned char>& data) {
    tlm::tlm_generic_payload transaction;
    sc_core::sc_time delay(7, sc_core::SC_NS);
    prepare_transaction(transaction, command, address, data.data(), data.size());
    master_->b_transport(transaction, delay);
    return transaction.is_response_ok();
  }

  void work() {
    for (;;) {
      wait(stored_);
      std::vector<unsigned char> data(registers_[kBytes]);
      bool ok = transfer(tlm::TLM_READ_COMMAND, registers_[kSource], data);
      for (unsigned char& byte : data) {
        ++byte;
      }
      ok = ok && transfer(tlm::TLM_WRITE_COMMAND, registers_[kTarget], data);
      registers_[kStatus] = ok ? 1 : 2;
      interrupt_.write(true);
      wait(stored_);
      interrupt_.write(false);
    }
  }

  tlm_utils::simple_initiator_socket<Copier> master_{"master"};
  sc_core::sc_signal<bool> interrupt_{"interrupt"};
  sc_core::sc_event stored_;
  std::array<std::uint32_t, 4> registers_{};
};

}  // namespace nocvp::test
