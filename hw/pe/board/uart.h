#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <systemc>

#include "hw/kernel/channel.h"
#include "hw/pe/host_io.h"
#include "hw/tlm/register_target.h"

namespace nocvp {

class ConsoleInput;
class UartReceiver;

// A 16550 that sends at once. It announces its interrupt ahead of time, so it never needs a step.
// All cycles are those of its tile.
class Uart final : public sc_core::sc_module, public RegisterTarget {
 public:
  sc_core::sc_port<HostIo> host{"host"};

  explicit Uart(const sc_core::sc_module_name& name);
  ~Uart() override;

  // Gives the UART its interrupt and its time. `now` is the cycle of the access under way, and must
  // outlive the device.
  void wire(LevelWire& interrupt, const Cycle& now, double clock_hz);
  void connect(ConsoleInput& input) { input_ = &input; }

  // Returns whether firmware has looked at the receiver, or enabled its interrupt.
  [[nodiscard]] bool listens() const { return receiver_ != nullptr; }
  // Tells a UART that listens that the host has got more input.
  void input_grew(Cycle now);
  // These return whether no byte is in sight, while firmware has enabled the receiver's interrupt,
  // or while it does little but ask for the line status.
  [[nodiscard]] bool awaits_interrupt() const;
  [[nodiscard]] bool is_polled_in_vain(Cycle now) const;
  // Does the same for firmware that asks from time to time, however seldom.
  [[nodiscard]] bool is_asked_in_vain() const;

 private:
  [[nodiscard]] std::optional<std::uint32_t> read_register(std::uint32_t offset) const override;
  std::optional<std::uint32_t> take_register(std::uint32_t offset) override;
  bool write_register(std::uint32_t offset, std::uint32_t value) override;

  [[nodiscard]] bool is_divisor(std::uint32_t offset) const;
  [[nodiscard]] bool is_looped() const;
  [[nodiscard]] bool enables(std::uint8_t interrupt) const;
  [[nodiscard]] Cycle now() const { return now_ == nullptr ? Cycle{0} : *now_; }
  [[nodiscard]] std::uint64_t character_cycles() const;
  [[nodiscard]] std::uint8_t value_of(std::uint32_t offset, const UartReceiver& receiver) const;
  [[nodiscard]] std::uint8_t interrupt_identity(const UartReceiver& receiver) const;
  void start_listening();
  void configure_receiver();
  void transmit(char byte);
  void control_fifos(std::uint8_t value);
  void announce_interrupt(Cycle now);

  std::array<std::uint8_t, 8> written_{};
  std::array<std::uint8_t, 2> divisor_{};
  bool has_overrun_ = false;
  bool tells_of_empty_transmitter_ = false;
  // The reads of the line status that have found no byte since the last store, and those of them
  // that came in quick succession.
  unsigned vain_reads_ = 0;
  unsigned vain_polls_ = 0;
  Cycle last_poll_{};
  ConsoleInput* input_ = nullptr;
  std::unique_ptr<UartReceiver> receiver_;
  LevelWire* interrupt_ = nullptr;
  Cycle interrupt_from_ = kNever;
  const Cycle* now_ = nullptr;
  double clock_hz_ = 0;
};

}  // namespace nocvp
