#include "hw/link/wire_map.h"

#include <algorithm>
#include <numeric>
#include <set>

namespace nocvp {

WireMap::WireMap(unsigned bits, unsigned spares, bool may_halve)
    : wire_of_(bits), wires_(bits + spares), may_halve_(may_halve) {
  std::iota(wire_of_.begin(), wire_of_.end(), 0);
}

std::vector<bool> WireMap::find_bad_wires(FaultyWires& wires, Cycle now) const {
  std::vector<bool> bad(wires_);
  for (const bool level : {false, true}) {
    std::vector<unsigned> failures(wires_);
    for (unsigned round = 0; round < kTestCycles / 2; ++round) {
      WireBits pattern;
      pattern.append_copies(level, wires_);
      wires.carry(now, pattern);
      for (unsigned wire = 0; wire < wires_; ++wire) {
        failures[wire] += pattern.get(wire) != level ? 1 : 0;
        bad[wire] = bad[wire] || failures[wire] == kTestCycles / 2;
      }
    }
  }
  return bad;
}

bool WireMap::avoid(const std::vector<bool>& bad) {
  std::vector<std::uint16_t> good;
  for (unsigned wire = 0; wire < wires_; ++wire) {
    if (!bad[wire]) {
      good.push_back(wire);
    }
  }
  const std::size_t bits = wire_of_.size();
  const std::size_t half = (bits + 1) / 2;
  if (std::none_of(wire_of_.begin(), wire_of_.end(), [&](unsigned wire) { return bad[wire]; }) ||
      good.size() < (may_halve_ ? half : bits)) {
    return false;
  }
  half_width_ = good.size() < bits;
  auto spare = std::lower_bound(good.begin(), good.end(), bits);
  for (std::size_t index = 0; index < bits; ++index) {
    if (half_width_) {
      wire_of_[index] = good[index < half ? index : index - half];
    } else {
      wire_of_[index] = bad[index] ? *spare++ : index;
    }
  }
  return true;
}

unsigned WireMap::spares_used() const {
  const std::set<std::uint16_t> used(wire_of_.begin(), wire_of_.end());
  return std::distance(used.lower_bound(wire_of_.size()), used.end());
}

}  // namespace nocvp
