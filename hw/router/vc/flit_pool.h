#pragma once

#include <cstdint>
#include <vector>

#include "hw/noc/flit.h"

namespace nocvp {

// A handle is a flit's place in a FlitPool, shifted left by one. Bit 0 says whether it is a tail.
enum class FlitHandle : std::uint32_t {};

// Flits stay here while their handles, a quarter of their size, move through buffers and wires.
class FlitPool {
 public:
  static unsigned tail_bit(FlitHandle handle) { return raw(handle) & 1; }
  static std::size_t place_of(FlitHandle handle) { return raw(handle) >> 1; }

  FlitHandle add(Flit flit) {
    if (free_.empty()) {
      grow();
    }
    const std::uint32_t place = free_.back();
    free_.pop_back();
    flits_[place] = flit;
    return FlitHandle{place << 1 | (flit.is_tail() ? 1U : 0U)};
  }
  Flit take(FlitHandle handle) {
    free_.push_back(place_of(handle));
    return (*this)[handle];
  }
  Flit operator[](FlitHandle handle) const { return flits_[place_of(handle)]; }

  // Returns all places of the pool, including the free ones, which hold stale flits.
  [[nodiscard]] const std::vector<Flit>& places() const { return flits_; }
  void clear() {
    flits_.clear();
    free_.clear();
  }

 private:
  [[gnu::noinline]] void grow() {
    free_.push_back(flits_.size());
    flits_.emplace_back();
  }

  std::vector<Flit> flits_;
  std::vector<std::uint32_t> free_;
};

}  // namespace nocvp
