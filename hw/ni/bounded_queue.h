#pragma once

#include <algorithm>
#include <deque>

#include "hw/kernel/fabric.h"
#include "hw/ni/packet_source.h"

namespace nocvp {

// A source's queue with room for only so many packets. One that finds it full is dropped,
// except a reply, which also goes before all that are none.
class BoundedQueue final : public PacketSource {
 public:
  BoundedQueue(PacketSource& source, unsigned room) : source_(source), room_(room) {}

  // Takes in what the source has created. The `leaving` packets still hold their places.
  void fill(Fabric& fabric, Cycle now, unsigned leaving) {
    while (source_.next_creation() <= now) {
      const PacketRequest packet = source_.take();
      if (packet.is_reply()) {
        waiting_.insert(std::find_if(waiting_.begin(), waiting_.end(),
                                     [](const PacketRequest& other) { return !other.is_reply(); }),
                        packet);
      } else if (waiting_.size() + leaving < room_) {
        waiting_.push_back(packet);
      } else {
        fabric.drop_at_source(packet, DropReason::kQueueFull);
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
