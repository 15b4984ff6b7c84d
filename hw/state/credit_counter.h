#pragma once

#include <array>
#include <cstdint>

#include "hw/noc/flit.h"
#include "hw/state/state_codec.h"

namespace nocvp {

// What a sender knows of the input buffers at the other end of its link: which VCs a packet holds,
// and how many slots are taken. Each VC has slots of its own, and uses the port's shared slots once
// those are full. Sets of VCs are bit masks.
class CreditCounter {
 public:
  CreditCounter(const FlitFormat& format, bool waits_for_tail_credit)
      : all_vcs_(low_bits(format.vcs)),
        own_slots_(format.buffer_flits - format.shared_flits),
        shared_left_(format.shared_flits),
        with_own_slot_(all_vcs_),
        empty_(all_vcs_),
        waits_for_tail_credit_(waits_for_tail_credit) {}

  // Returns the VCs that a new packet can take.
  [[nodiscard]] std::uint16_t free_vcs() const {
    return (waits_for_tail_credit_ ? empty_ : all_vcs_) & ~held_;
  }
  [[nodiscard]] std::uint16_t held_vcs() const { return held_; }
  [[nodiscard]] std::uint16_t empty_vcs() const { return empty_; }
  [[nodiscard]] std::uint16_t vcs_with_credit() const {
    return shared_left_ != 0 ? all_vcs_ : with_own_slot_;
  }
  [[nodiscard]] bool has_credit(unsigned vc) const { return (vcs_with_credit() >> vc & 1) != 0; }
  [[nodiscard]] unsigned credits(unsigned vc) const {
    return shared_left_ + (used_[vc] < own_slots_ ? own_slots_ - used_[vc] : 0);
  }
  [[nodiscard]] bool uses_shared_slots(unsigned vc) const { return used_[vc] > own_slots_; }
  // Returns the credits of all VCs that have been spent and are not back.
  [[nodiscard]] unsigned used_credits() const { return all_used_; }
  [[nodiscard]] unsigned used_credits(unsigned vc) const { return used_[vc]; }
  [[nodiscard]] bool is_at_rest() const { return all_used_ == 0 && held_ == 0; }

  void take_vc(unsigned vc) { held_ |= bit(vc); }

  // The VC must have a credit.
  void send(unsigned vc, bool is_tail) {
    const unsigned used = ++used_[vc];
    ++all_used_;
    shared_left_ -= one_if(used > own_slots_);
    with_own_slot_ &= ~(one_if(used >= own_slots_) << vc);
    empty_ &= ~bit(vc);
    held_ &= ~(one_if(is_tail) << vc);
  }

  void receive_credit(unsigned vc) {
    const unsigned used = --used_[vc];
    --all_used_;
    shared_left_ += one_if(used >= own_slots_);
    with_own_slot_ |= one_if(used < own_slots_) << vc;
    empty_ |= one_if(used == 0) << vc;
  }

  void visit_state(StateCodec& state) {
    std::uint16_t held = held_;
    state(held);
    for (const unsigned vc : members<unsigned>(all_vcs_)) {
      const std::uint64_t used = state.number(used_[vc]);
      while (used_[vc] != used) {
        used_[vc] < used ? send(vc, false) : receive_credit(vc);
      }
    }
    held_ = held;
  }

 private:
  std::uint16_t all_vcs_;
  std::uint16_t own_slots_;
  std::uint16_t shared_left_;
  std::uint16_t with_own_slot_;
  std::uint16_t empty_;
  std::uint16_t held_ = 0;
  std::uint16_t all_used_ = 0;
  bool waits_for_tail_credit_;
  std::array<std::uint16_t, kMaxVcs> used_{};
};

}  // namespace nocvp
