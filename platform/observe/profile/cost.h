#pragma once

#include <cstdint>

namespace nocvp {

// Cycles of a tile. Those that are neither computing nor asleep are stalled.
struct ProfileCost {
  [[nodiscard]] std::uint64_t stalled() const { return cycles - computing - asleep; }

  ProfileCost& operator+=(const ProfileCost& other) {
    cycles += other.cycles;
    computing += other.computing;
    asleep += other.asleep;
    waiting += other.waiting;
    return *this;
  }
  ProfileCost operator-(const ProfileCost& other) const {
    return {cycles - other.cycles, computing - other.computing, asleep - other.asleep,
            waiting - other.waiting};
  }

  std::uint64_t cycles = 0;
  std::uint64_t computing = 0;
  std::uint64_t asleep = 0;
  std::uint64_t waiting = 0;  // the stalled cycles in which a device or a memory did not answer
};

}  // namespace nocvp
