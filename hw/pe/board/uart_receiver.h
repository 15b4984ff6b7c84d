#pragma once

#include <cstdint>
#include <string>

#include "hw/host/host_system.h"
#include "hw/noc/ids.h"

namespace nocvp {

// The receiving half of a 16550: its FIFO, and the line on which the console's bytes come one by
// one. It needs no step, since advance() works out what has arrived. All cycles are the tile's.
//
// A byte of the console is taken from the host only when firmware reads it. So none is lost: the
// line pauses while the FIFO is full, and what a reset clears from the FIFO comes again.
class UartReceiver {
 public:
  struct Settings {
    bool has_fifo = false;
    unsigned trigger_bytes = 1;
    bool is_looped = false;  // whether the transmitter takes the place of the line
    std::uint64_t character_cycles = 0;
  };

  // The input may be null. Its first byte arrives one character after `now`.
  UartReceiver(ConsoleInput* input, const Settings& settings, Cycle now);

  // Call this before any other function, with a cycle that never goes back.
  void advance(Cycle now);
  void configure(const Settings& settings);
  void clear();
  // Takes a byte from the transmitter. Returns false if that is an overrun.
  bool loop_back(char byte);
  void pop();

  [[nodiscard]] std::size_t size() const { return looped_.size() + arrived_; }
  // An empty FIFO gives 0, and an empty holding register the last byte again.
  [[nodiscard]] std::uint8_t front() const;
  [[nodiscard]] bool has_reached_trigger() const { return size() >= trigger_bytes(); }
  [[nodiscard]] bool has_timed_out() const { return has_timed_out_; }
  // Returns the cycle from which one of the last two will hold if firmware does nothing, or kNever.
  [[nodiscard]] Cycle interrupt_from() const;
  // Returns whether no byte is there or on its way.
  [[nodiscard]] bool is_dry() const { return size() == 0 && coming() == 0; }

 private:
  [[nodiscard]] std::size_t capacity() const { return settings_.has_fifo ? 16 : 1; }
  [[nodiscard]] std::size_t trigger_bytes() const {
    return settings_.has_fifo ? settings_.trigger_bytes : 1;
  }
  // Returns how many more bytes will arrive if firmware reads none.
  [[nodiscard]] std::size_t coming() const;
  [[nodiscard]] Cycle timeout_after(Cycle activity) const;
  void note_timeout(Cycle now);
  void restart_line();

  ConsoleInput* input_;
  Settings settings_;
  // The FIFO holds `looped_`, and then the first `arrived_` of the input's waiting bytes.
  std::string looped_;
  std::size_t arrived_ = 0;
  std::size_t offered_ = 0;  // the input's waiting bytes at the last advance()
  Cycle now_;
  Cycle next_arrival_;
  Cycle last_activity_;  // the last arrival or read
  std::uint8_t last_read_ = 0;
  bool has_timed_out_ = false;
};

}  // namespace nocvp
