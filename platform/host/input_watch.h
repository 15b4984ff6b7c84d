#pragma once

#include <cstdint>
#include <functional>

#include "platform/host/chip_host.h"

namespace nocvp {

// Brings standard input to the UARTs. While the PEs do nothing but wait for it, this observer lets
// the host sleep, and keeps simulated time from running faster than real time.
class InputWatch final : public Clocked {
 public:
  // `on_wait` is told of cycles that the chip is about to spend in such a wait.
  InputWatch(Chip& chip, ChipHost& host, std::function<void(std::uint64_t)> on_wait);

  bool step(Cycle now) override;
  // Returns whether a PE waits for bytes that may still come.
  [[nodiscard]] bool is_awaited() const;

 private:
  // Returns the cycles that may pass for one wait of the host, or 0 if the chip is at work.
  [[nodiscard]] std::uint64_t cycles_of_wait(Cycle now) const;

  Chip& chip_;
  ChipHost& host_;
  std::function<void(std::uint64_t)> on_wait_;
  std::uint64_t look_cycles_;  // the time from one look at standard input to the next
  Cycle next_look_{};
  std::size_t announced_bytes_ = 0;
};

}  // namespace nocvp
