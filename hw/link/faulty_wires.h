#pragma once

#include <cstdint>
#include <vector>

#include "hw/link/link_parameters.h"
#include "hw/link/wire_bits.h"
#include "hw/util/random.h"

namespace nocvp {

// Decides whether each transfer is hit, in place of noise and faults. A hit makes one bit wrong.
class WireErrors {
 public:
  virtual ~WireErrors() = default;
  virtual bool hits(const char* transfer) = 0;
};

// A bundle of wires with noise and a schedule of faults. Only this class knows the schedule; the
// link sees what comes out. Time must not go back between calls.
class FaultyWires {
 public:
  FaultyWires(std::vector<WireFault> faults, double bit_error_rate, RandomStream random)
      : faults_(std::move(faults)), base_rate_(bit_error_rate), random_(random) {}

  void take_errors_from(WireErrors& errors, const char* transfer) {
    errors_ = &errors;
    transfer_ = transfer;
  }

  // This is the fast path, for most transfers. If it returns false, give the transfer to carry().
  bool passes_untouched(Cycle now, unsigned bits);

  // Bit n goes on the wire `wire_of[n]`, or on wire n if that list is empty. Dead wires read low.
  void carry(Cycle now, WireBits& bits, const std::vector<std::uint16_t>& wire_of = {});

  // These two describe the wires at the time of the last transfer.
  [[nodiscard]] bool dead() const { return dead_; }
  [[nodiscard]] bool breaks(const std::vector<std::uint16_t>& wires) const;
  // Returns whether a fault that was active at the last transfer will end.
  [[nodiscard]] bool will_mend() const { return will_mend_; }

 private:
  void update(Cycle now);
  std::uint64_t draw_clean_bits();

  std::vector<WireFault> faults_;
  double base_rate_;
  RandomStream random_;
  Cycle next_change_{};
  double rate_ = 0;
  std::uint64_t clean_bits_ = 0;  // the bits that pass before the noise next strikes
  std::vector<WireFault> stuck_;
  bool dead_ = false;
  bool will_mend_ = false;
  WireErrors* errors_ = nullptr;
  const char* transfer_ = "";
};

}  // namespace nocvp
