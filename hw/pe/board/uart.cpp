#include "hw/pe/board/uart.h"

#include <algorithm>
#include <cmath>

#include "hw/pe/board/uart_receiver.h"

namespace nocvp {
namespace {

constexpr std::uint32_t kUartData = 0;
constexpr std::uint32_t kUartInterruptEnable = 1;
constexpr std::uint32_t kUartFifoControl = 2;  // a read gives the interrupt identity
constexpr std::uint32_t kUartLineControl = 3;
constexpr std::uint32_t kUartModemControl = 4;
constexpr std::uint32_t kUartLineStatus = 5;
constexpr std::uint32_t kUartModemStatus = 6;

// The bits of the interrupt enable register.
constexpr std::uint8_t kUartOnData = 1;
constexpr std::uint8_t kUartOnEmpty = 2;
constexpr std::uint8_t kUartOnError = 4;

constexpr std::uint8_t kUartEmptyIdentity = 2;

// Firmware waits for input if it finds none this often, each time within so many cycles.
constexpr unsigned kUartPollsOfAWait = 16;
constexpr std::uint64_t kUartPollCycles = 256;

}  // namespace

Uart::Uart(const sc_core::sc_module_name& name) : sc_module(name), RegisterTarget(1) {}

Uart::~Uart() = default;

void Uart::wire(LevelWire& interrupt, const Cycle& now, double clock_hz) {
  interrupt_ = &interrupt;
  now_ = &now;
  clock_hz_ = clock_hz;
}

bool Uart::is_divisor(std::uint32_t offset) const {
  return offset < divisor_.size() && (written_[kUartLineControl] & 0x80) != 0;
}

bool Uart::is_looped() const { return (written_[kUartModemControl] & 0x10) != 0; }

bool Uart::enables(std::uint8_t interrupt) const {
  return (written_[kUartInterruptEnable] & interrupt) != 0;
}

// A bit takes 16 periods of the divided crystal, whose frequency is that of the `virt` board.
std::uint64_t Uart::character_cycles() const {
  constexpr double kCrystalHz = 3'686'400;
  constexpr std::uint64_t kCyclesWithoutDivisor = 1000;
  const unsigned divisor = divisor_[0] + 256U * divisor_[1];
  if (divisor == 0) {
    return kCyclesWithoutDivisor;
  }
  // A start bit, five to eight of data, one or two stop bits, and perhaps a parity bit.
  const unsigned format = written_[kUartLineControl];
  const unsigned bits = 7 + format % 4 + format / 4 % 2 + format / 8 % 2;
  return std::max(std::llround(16.0 * bits * divisor * clock_hz_ / kCrystalHz), 1LL);
}

std::uint8_t Uart::interrupt_identity(const UartReceiver& receiver) const {
  if (enables(kUartOnError) && has_overrun_) {
    return 0x06;
  }
  if (enables(kUartOnData) && receiver.has_timed_out()) {
    return 0x0c;
  }
  if (enables(kUartOnData) && receiver.has_reached_trigger()) {
    return 0x04;
  }
  return enables(kUartOnEmpty) && tells_of_empty_transmitter_ ? kUartEmptyIdentity : 0x01;
}

std::uint8_t Uart::value_of(std::uint32_t offset, const UartReceiver& receiver) const {
  if (is_divisor(offset)) {
    return divisor_[offset];
  }
  const unsigned modem = written_[kUartModemControl];
  switch (offset) {
    case kUartData: return receiver.front();
    case kUartFifoControl: return (written_[offset] % 2) * 0xc0 + interrupt_identity(receiver);
    // The transmitter is always empty.
    case kUartLineStatus: return 0x60 | (has_overrun_ ? 2 : 0) | (receiver.size() != 0 ? 1 : 0);
    // The loop joins RTS to CTS, DTR to DSR, OUT1 to RI and OUT2 to DCD. Without it, all but RI are
    // high.
    case kUartModemStatus:
      return is_looped() ? (modem & 2) << 3 | (modem & 1) << 5 | (modem & 0x0c) << 4 : 0xb0;
    default: return written_[offset];
  }
}

// A debugger looks at a copy of the receiver, so that it changes nothing.
std::optional<std::uint32_t> Uart::read_register(std::uint32_t offset) const {
  if (offset >= written_.size()) {
    return std::nullopt;
  }
  UartReceiver copy = receiver_ ? *receiver_ : UartReceiver(nullptr, {}, now());
  copy.advance(now());
  return value_of(offset, copy);
}

std::optional<std::uint32_t> Uart::take_register(std::uint32_t offset) {
  if (offset >= written_.size()) {
    return std::nullopt;
  }
  start_listening();
  receiver_->advance(now());
  const std::uint8_t value = value_of(offset, *receiver_);
  if (offset == kUartData && !is_divisor(offset)) {
    receiver_->pop();
  } else if (offset == kUartFifoControl && value % 16 == kUartEmptyIdentity) {
    tells_of_empty_transmitter_ = false;
  } else if (offset == kUartLineStatus) {
    has_overrun_ = false;
    const bool goes_on = receiver_->is_dry() && now() <= last_poll_ + kUartPollCycles;
    vain_polls_ = goes_on ? std::min(vain_polls_ + 1, kUartPollsOfAWait) : 0;
    vain_reads_ = receiver_->is_dry() ? std::min(vain_reads_ + 1, kUartPollsOfAWait) : 0;
    last_poll_ = now();
  }
  announce_interrupt(now());
  return value;
}

bool Uart::write_register(std::uint32_t offset, std::uint32_t value) {
  if (offset >= written_.size()) {
    return false;
  }
  vain_reads_ = vain_polls_ = 0;
  if (receiver_) {
    receiver_->advance(now());
  }
  if (is_divisor(offset)) {
    divisor_[offset] = value;
  } else if (offset == kUartData) {
    transmit(static_cast<char>(value));
  } else if (offset == kUartInterruptEnable) {
    tells_of_empty_transmitter_ = tells_of_empty_transmitter_ || !enables(kUartOnEmpty);
    written_[offset] = value & 0x0f;
  } else if (offset == kUartFifoControl) {
    control_fifos(value);
  } else {
    written_[offset] = offset == kUartModemControl ? value & 0x1f : value;
  }
  if (enables(kUartOnData) || is_looped()) {
    start_listening();
  }
  if (receiver_) {
    configure_receiver();
  }
  announce_interrupt(now());
  return true;
}

void Uart::start_listening() {
  if (receiver_) {
    return;
  }
  if (input_ != nullptr) {
    input_->note_listener();
  }
  receiver_ = std::make_unique<UartReceiver>(input_, UartReceiver::Settings{}, now());
  configure_receiver();
  receiver_->advance(now());
}

void Uart::configure_receiver() {
  constexpr std::array<unsigned, 4> kTriggerBytes{1, 4, 8, 14};
  const unsigned control = written_[kUartFifoControl];
  receiver_->configure(
      {control % 2 == 1, kTriggerBytes[control / 64], is_looped(), character_cycles()});
}

void Uart::transmit(char byte) {
  if (!is_looped()) {
    host->print(byte);
  } else if (!receiver_->loop_back(byte)) {
    has_overrun_ = true;
  }
  tells_of_empty_transmitter_ = true;
}

// Switching the FIFOs on or off clears both.
void Uart::control_fifos(std::uint8_t value) {
  const bool switches = (value ^ written_[kUartFifoControl]) % 2 == 1;
  if (receiver_ && (switches || (value & 2) != 0)) {
    receiver_->clear();
  }
  tells_of_empty_transmitter_ = tells_of_empty_transmitter_ || switches || (value & 4) != 0;
  written_[kUartFifoControl] = value;
}

void Uart::announce_interrupt(Cycle now) {
  Cycle from = enables(kUartOnData) ? receiver_->interrupt_from() : kNever;
  if ((enables(kUartOnEmpty) && tells_of_empty_transmitter_) ||
      (enables(kUartOnError) && has_overrun_)) {
    from = now;
  }
  // An interrupt that is high stays so, and a new one shows from the next cycle.
  if (from <= now + 1) {
    from = std::min(interrupt_from_, now + 1);
  }
  if (from != interrupt_from_ && interrupt_ != nullptr) {
    interrupt_from_ = from;
    interrupt_->set_high_from(from);
  }
}

void Uart::input_grew(Cycle now) {
  receiver_->advance(now);
  announce_interrupt(now);
}

bool Uart::awaits_interrupt() const {
  return enables(kUartOnData) && !is_looped() && receiver_->is_dry();
}

bool Uart::is_asked_in_vain() const {
  return vain_reads_ == kUartPollsOfAWait && !is_looped() && receiver_->is_dry();
}

bool Uart::is_polled_in_vain(Cycle now) const {
  return vain_polls_ == kUartPollsOfAWait && now <= last_poll_ + kUartPollCycles && !is_looped() &&
         receiver_->is_dry();
}

}  // namespace nocvp
