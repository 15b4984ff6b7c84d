#pragma once

#include <cstdint>
#include <deque>
#include <vector>

#include "hw/noc/flit.h"
#include "hw/state/state_codec.h"
#include "hw/util/work_list.h"

namespace nocvp {

// The flits in all input buffers of a router. Each buffer is a list of slots, and the slot that was
// freed last is used first, so a deep buffer takes the host's memory only while it is full.
class FlitSlots {
 public:
  struct Buffer {
    std::uint32_t front = 0;
    std::uint32_t back = 0;
    std::uint32_t flits = 0;
  };

  [[nodiscard]] Flit front(const Buffer& buffer) const { return slots_[buffer.front].flit; }

  void push(Buffer& buffer, Flit flit) {
    if (free_ == slots_.size()) {
      slots_.push_back({{}, free_ + 1});
    }
    const std::uint32_t slot = std::exchange(free_, slots_[free_].next);
    slots_[slot].flit = flit;
    (buffer.flits++ == 0 ? buffer.front : slots_[buffer.back].next) = slot;
    buffer.back = slot;
  }

  Flit pop(Buffer& buffer) {
    Slot& slot = slots_[buffer.front];
    --buffer.flits;
    free_ = std::exchange(buffer.front, std::exchange(slot.next, free_));
    return slot.flit;
  }

  void visit_state(Buffer& buffer, StateCodec& state) {
    std::vector<Flit> flits;
    while (buffer.flits != 0) {
      flits.push_back(pop(buffer));
    }
    state.list(flits, [&](Flit& flit) {
      state.flit(flit);
      push(buffer, flit);
    });
  }

 private:
  struct Slot {
    Flit flit;
    std::uint32_t next;  // the next slot of its buffer, or the next free one
  };

  std::vector<Slot> slots_;
  std::uint32_t free_ = 0;
};

// A queue at each port, of which each gives up one item a cycle.
template <class Item>
class PortQueues {
 public:
  explicit PortQueues(unsigned ports) : queues_(ports) { busy_.make_room(ports); }

  [[nodiscard]] bool empty() const { return busy_.empty(); }

  void push(PortId port, Item item) {
    busy_.add_times(one_if(queues_[raw(port)].empty()), port);
    queues_[raw(port)].push_back(item);
  }

  // Takes the oldest item from each queue that has one, and calls `take` with its port and the
  // item.
  template <class Take>
  void take_one_each(Take take) {
    busy_.keep_if([&](PortId port) {
      std::deque<Item>& queue = queues_[raw(port)];
      take(port, queue.front());
      queue.pop_front();
      return !queue.empty();
    });
  }

  template <class Visit>
  void visit_state(StateCodec& state, Visit visit) {
    busy_.clear();
    for (std::size_t port = 0; port < queues_.size(); ++port) {
      state.list(queues_[port], visit);
      busy_.add_times(one_if(!queues_[port].empty()), static_cast<PortId>(port));
    }
  }

 private:
  std::vector<std::deque<Item>> queues_;
  WorkList<PortId> busy_;
};

}  // namespace nocvp
