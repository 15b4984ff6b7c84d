#pragma once

#include <cstdint>
#include <numeric>

#include "hw/noc/ids.h"

namespace nocvp {

// Converts between the cycles of a tile's clock and those of the network's. Both clocks have an
// edge at time 0.
class ClockRatio {
 public:
  ClockRatio() = default;
  // The periods are in one unit, and below 2^32.
  ClockRatio(std::uint64_t own_period, std::uint64_t network_period)
      : own_(own_period / std::gcd(own_period, network_period)),
        network_(network_period / std::gcd(own_period, network_period)) {}

  [[nodiscard]] bool is_one() const { return own_ == network_; }
  // Returns the tile's period in cycles of the network.
  [[nodiscard]] double period() const {
    return static_cast<double>(own_) / static_cast<double>(network_);
  }

  // Returns the network's cycle during which a cycle of the tile begins.
  [[nodiscard]] Cycle network_cycle_of(Cycle own) const { return scale(own, own_, network_, 0); }
  // These two return the first cycle that begins no earlier than the given one of the other clock.
  [[nodiscard]] Cycle network_cycle_from(Cycle own) const {
    return scale(own, own_, network_, network_ - 1);
  }
  [[nodiscard]] Cycle own_cycle_from(Cycle network) const {
    return scale(network, network_, own_, own_ - 1);
  }

 private:
  [[nodiscard]] Cycle scale(Cycle cycle, std::uint64_t factor, std::uint64_t divisor,
                            std::uint64_t rounding) const {
    if (is_one() || cycle == kNever) {
      return cycle;
    }
    const std::uint64_t whole = raw(cycle) / divisor;
    return whole >= raw(kNever) / factor - 1
               ? kNever
               : Cycle{whole * factor + (raw(cycle) % divisor * factor + rounding) / divisor};
  }

  std::uint64_t own_ = 1;
  std::uint64_t network_ = 1;
};

// A tile's clock, and the bisynchronous FIFOs between it and the network's.
struct TileClock {
  ClockRatio ratio;
  // The time through a FIFO in cycles of the clock that receives, or 0 if both clocks are the same.
  unsigned crossing_cycles = 0;

  // These return the cycle in which the other side sees what is sent in the given one.
  [[nodiscard]] Cycle seen_by_network(Cycle own) const {
    return after(ratio.network_cycle_from(own), crossing_cycles);
  }
  [[nodiscard]] Cycle seen_by_tile(Cycle network) const {
    return after(ratio.own_cycle_from(network), crossing_cycles);
  }
};

}  // namespace nocvp
