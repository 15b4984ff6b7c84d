#include "hw/pe/board/uart_receiver.h"

#include <algorithm>

namespace nocvp {

UartReceiver::UartReceiver(ConsoleInput* input, const Settings& settings, Cycle now)
    : input_(input),
      settings_(settings),
      now_(now),
      next_arrival_(now + settings.character_cycles),
      last_activity_(now) {}

void UartReceiver::advance(Cycle now) {
  const std::size_t waiting = input_ == nullptr ? 0 : input_->waiting().size();
  // Semihosting may have taken bytes since the last call.
  offered_ = std::min(offered_, waiting);
  arrived_ = std::min(arrived_, waiting);
  for (; coming() != 0 && next_arrival_ <= now; ++arrived_) {
    note_timeout(next_arrival_);
    last_activity_ = next_arrival_;
    next_arrival_ = next_arrival_ + settings_.character_cycles;
  }
  note_timeout(now);
  // What the host has got since the last call arrives from now on.
  next_arrival_ = std::max(next_arrival_, now + 1);
  offered_ = waiting;
  now_ = now;
}

void UartReceiver::configure(const Settings& settings) {
  const bool line_changes = settings.is_looped != settings_.is_looped ||
                            settings.character_cycles != settings_.character_cycles;
  settings_ = settings;
  if (line_changes) {
    restart_line();
  }
}

void UartReceiver::clear() {
  looped_.clear();
  restart_line();
}

void UartReceiver::restart_line() {
  arrived_ = 0;
  next_arrival_ = now_ + settings_.character_cycles;
  has_timed_out_ = has_timed_out_ && size() != 0;
}

// A full FIFO keeps its bytes, and a full holding register takes the new one.
bool UartReceiver::loop_back(char byte) {
  const bool has_room = size() < capacity();
  if (has_room) {
    looped_ += byte;
  } else if (!settings_.has_fifo) {
    looped_.assign(1, byte);
  }
  last_activity_ = now_;
  return has_room;
}

void UartReceiver::pop() {
  if (size() == 0) {
    return;
  }
  last_read_ = front();
  if (size() == capacity()) {
    next_arrival_ = now_ + settings_.character_cycles;
  }
  if (looped_.empty()) {
    input_->take(1);
    --arrived_;
    --offered_;
  } else {
    looped_.erase(0, 1);
  }
  last_activity_ = now_;
  has_timed_out_ = false;
}

std::uint8_t UartReceiver::front() const {
  if (size() == 0) {
    return settings_.has_fifo ? 0 : last_read_;
  }
  return looped_.empty() ? input_->waiting().front() : looped_.front();
}

std::size_t UartReceiver::coming() const {
  return settings_.is_looped ? 0 : std::min(offered_ - arrived_, capacity() - size());
}

Cycle UartReceiver::timeout_after(Cycle activity) const {
  return activity + 4 * settings_.character_cycles;
}

void UartReceiver::note_timeout(Cycle now) {
  has_timed_out_ =
      settings_.has_fifo && size() != 0 && (has_timed_out_ || now >= timeout_after(last_activity_));
}

Cycle UartReceiver::interrupt_from() const {
  if (has_reached_trigger() || has_timed_out_) {
    return now_;
  }
  const auto arrival_of = [&](std::size_t nth) {
    return next_arrival_ + (nth - 1) * settings_.character_cycles;
  };
  // The bytes that are there may time out before the next one arrives.
  const Cycle timeout = size() == 0 ? kNever : timeout_after(last_activity_);
  if (coming() == 0 || timeout <= next_arrival_) {
    return timeout;
  }
  return size() + coming() >= trigger_bytes() ? arrival_of(trigger_bytes() - size())
                                              : timeout_after(arrival_of(coming()));
}

}  // namespace nocvp
