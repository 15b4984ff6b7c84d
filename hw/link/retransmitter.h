#pragma once

#include <cstdint>
#include <optional>

#include "hw/noc/flit.h"
#include "hw/state/ring_buffer.h"

namespace nocvp {

// The sending side of go-back-N. It keeps each flit until it is acknowledged. When the oldest one's
// acknowledgement is overdue, it sends all of them again, in order. If that fails too, it repeats
// the oldest in every cycle, so that a lasting fault shows as errors at once, whatever the latency.
class Retransmitter {
 public:
  struct Transfer {
    Flit flit;
    unsigned sequence = 0;
    bool is_repeat = false;
  };

  // `capacity` is the credits of all VCs. `window` is at most `sequence_mask`.
  Retransmitter(std::size_t capacity, unsigned window, unsigned sequence_mask)
      : kept_(capacity), window_(window), sequence_mask_(sequence_mask) {}

  void add(Flit flit) { kept_.push({flit}); }

  // Returns the flit that goes on the wires now, if any. Its acknowledgement is due
  // `round_trip_cycles` later.
  std::optional<Transfer> next(Cycle now, unsigned round_trip_cycles) {
    if (next_ != 0 && (now >= kept_.front().due || timeouts_ == kTimeoutsBeforeRepeating)) {
      timeouts_ = std::min(timeouts_ + 1, kTimeoutsBeforeRepeating);
      next_ = 0;
    }
    if (next_ == kept_.size() || next_ == window_) {
      return std::nullopt;
    }
    kept_[next_].due = now + round_trip_cycles;
    const Transfer transfer{kept_[next_].flit, (oldest_sequence_ + next_) & sequence_mask_,
                            next_ < sent_};
    sent_ = std::max(sent_, ++next_);
    return transfer;
  }

  // Returns how many of the oldest flits a receiver that expects this number has taken.
  [[nodiscard]] unsigned taken(unsigned expected_sequence) const {
    return (expected_sequence - oldest_sequence_) & sequence_mask_;
  }

  Flit flit_of(unsigned sequence) { return kept_[taken(sequence)].flit; }

  Flit forget_oldest() {
    oldest_sequence_ = (oldest_sequence_ + 1) & sequence_mask_;
    next_ -= next_ != 0 ? 1 : 0;
    sent_ -= sent_ != 0 ? 1 : 0;
    timeouts_ = 0;
    return kept_.pop().flit;
  }

  [[nodiscard]] std::size_t kept_flits() const { return kept_.size(); }

  void visit_state(StateCodec& state) {
    state(oldest_sequence_, next_, sent_, timeouts_);
    unsigned index = 0;
    kept_.visit_state(state, [&](Kept& kept) {
      state.flit(kept.flit);
      if (index++ < next_) {
        state.time(kept.due);
      }
    });
  }

 private:
  static constexpr unsigned kTimeoutsBeforeRepeating = 2;

  struct Kept {
    Flit flit;
    Cycle due{};
  };

  RingBuffer<Kept> kept_;
  unsigned window_;
  unsigned sequence_mask_;
  unsigned oldest_sequence_ = 0;
  unsigned next_ = 0;  // the index of the flit to send
  unsigned sent_ = 0;  // the flits that have been on the wires
  unsigned timeouts_ = 0;
};

}  // namespace nocvp
