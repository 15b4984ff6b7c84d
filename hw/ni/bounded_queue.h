#pragma once

#include <deque>

#include "hw/kernel/fabric.h"
#include "hw/ni/packet_source.h"

namespace nocvp {

// A source's queue with room for only so many packets. One that finds it full is dropped.
class BoundedQueue final : public PacketSource {
 public:
  BoundedQueue(PacketSource& source, unsigned room) : source_(source), room_(room) {}

  // Takes in what the source has created. The `leaving` packets still hold their places.
  void fill(Fabric& fabric, Cycle now, unsigned leaving) {
    while (source_.next_creation() <= now) {
      if (waiting_.size() + leaving < room_) {
        waiting_.push_back(source_.take());
      } else {
        fabric.drop_at_source(source_.take(), DropReason::kQueueFull);
      }
    }
  }
  [[nodiscard]] Cycle next_fill() const { return source_.next_creation(); }

  [[nodiscard]] Cycle next_creation() const override {
    return waiting_.empty() ? kNever : waiting_.front().created;
  }
  PacketRequest take() override {
    const PacketRequest oldest = waiting_.front();
    waiting_.pop_front();
    return oldest;
  }
  void tail_leaves(Cycle cycle) override { source_.tail_leaves(cycle); }

  [[nodiscard]] const std::deque<PacketRequest>& waiting() const { return waiting_; }

 private:
  PacketSource& source_;
  unsigned room_;
  std::deque<PacketRequest> waiting_;
};

}  // namespace nocvp
