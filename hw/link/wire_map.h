#pragma once

#include <cstdint>
#include <vector>

#include "hw/link/faulty_wires.h"

namespace nocvp {

// Reconfiguration: which wire carries which bit of a flit. The spares follow the regular wires.
class WireMap {
 public:
  // A test sends all low and all high in turn, four times each.
  static constexpr unsigned kTestCycles = 8;

  WireMap(unsigned bits, unsigned spares, bool may_halve);

  [[nodiscard]] bool can_repair() const { return wires_ > wire_of_.size() || may_halve_; }

  // A wire is bad if it gets one of the levels wrong every time, which noise hardly does.
  [[nodiscard]] std::vector<bool> find_bad_wires(FaultyWires& wires, Cycle now) const;

  // Moves the bits off bad wires: to spares, or else on to half the wires, in two cycles. Returns
  // false, and changes nothing, if no wire in use is bad or too few are good.
  bool avoid(const std::vector<bool>& bad);

  [[nodiscard]] const std::vector<std::uint16_t>& wire_of() const { return wire_of_; }
  [[nodiscard]] unsigned cycles_for_a_flit() const { return half_width_ ? 2 : 1; }
  [[nodiscard]] bool half_width() const { return half_width_; }
  [[nodiscard]] unsigned spares_used() const;

 private:
  std::vector<std::uint16_t> wire_of_;
  unsigned wires_;
  bool may_halve_;
  bool half_width_ = false;
};

}  // namespace nocvp
