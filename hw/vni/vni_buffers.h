#pragma once

#include <algorithm>
#include <cmath>
#include <deque>

#include "hw/util/random.h"
#include "hw/vni/frames.h"

namespace nocvp {

// Queues whole received frames, as many as fit in its capacity in bytes.
class InputBuffer {
 public:
  explicit InputBuffer(unsigned bytes) : free_bytes_(bytes) {}

  // Returns whether the frame fitted. If not, it is left out.
  bool add(Frame frame) {
    if (frame.size() > free_bytes_) {
      return false;
    }
    free_bytes_ -= frame.size();
    frames_.push_back(std::move(frame));
    return true;
  }

  [[nodiscard]] bool empty() const { return frames_.empty(); }
  [[nodiscard]] unsigned free_bytes() const { return free_bytes_; }
  [[nodiscard]] const Frame& oldest() const { return frames_.front(); }
  void release() {
    free_bytes_ += frames_.front().size();
    frames_.pop_front();
  }

 private:
  unsigned free_bytes_;
  std::deque<Frame> frames_;
};

// Queues outgoing frames. They leave one after the other at the rate of the line, and each keeps
// its room until it has left.
class OutputBuffer {
 public:
  OutputBuffer(unsigned bytes, double cycles_per_byte)
      : free_bytes_(bytes), cycles_per_byte_(cycles_per_byte) {}

  // The bytes must fit. Returns the cycle in which the frame has left.
  Cycle add(unsigned bytes, Cycle now) {
    const std::uint64_t cycles = rounded_up(bytes * cycles_per_byte_);
    const Cycle departure =
        after(leaving_.empty() ? now : leaving_.back().first, std::max<std::uint64_t>(cycles, 1));
    leaving_.emplace_back(departure, bytes);
    free_bytes_ -= bytes;
    return departure;
  }

  // Returns whether a frame has left.
  bool step(Cycle now) {
    const bool is_due = next_departure() <= now;
    if (is_due) {
      free_bytes_ += leaving_.front().second;
      leaving_.pop_front();
    }
    return is_due;
  }

  [[nodiscard]] unsigned free_bytes() const { return free_bytes_; }
  [[nodiscard]] Cycle next_departure() const {
    return leaving_.empty() ? kNever : leaving_.front().first;
  }

 private:
  unsigned free_bytes_;
  double cycles_per_byte_;
  std::deque<std::pair<Cycle, unsigned>> leaving_;
};

}  // namespace nocvp
