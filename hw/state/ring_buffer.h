#pragma once

#include <cstddef>
#include <stdexcept>
#include <vector>

#include "hw/state/state_codec.h"

namespace nocvp {

// A first-in, first-out buffer of fixed capacity.
template <class Item>
class RingBuffer {
 public:
  explicit RingBuffer(std::size_t capacity) : items_(capacity) {}

  [[nodiscard]] bool empty() const { return size_ == 0; }
  [[nodiscard]] bool full() const { return size_ == items_.size(); }
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] const Item& front() const { return items_[front_]; }
  // The index counts from the front, which is the oldest item.
  Item& operator[](std::size_t index) { return items_[wrap(front_ + index)]; }

  void push(const Item& item) {
    if (full()) {
      throw std::overflow_error("a buffer overflowed: the sender ignored its credits");
    }
    items_[wrap(front_ + size_++)] = item;
  }

  Item pop() {
    const Item item = front();
    front_ = wrap(front_ + 1);
    --size_;
    return item;
  }

  // The position of the front changes nothing outside, so it is saved only with `takes_front`.
  template <class Visit>
  void visit_state(StateCodec& state, Visit visit, bool takes_front = false) {
    state(size_);
    if (takes_front) {
      state(front_);
    }
    for (std::size_t index = 0; index < size_; ++index) {
      visit((*this)[index]);
    }
  }

 private:
  [[nodiscard]] std::size_t wrap(std::size_t index) const {
    return index >= items_.size() ? index - items_.size() : index;
  }

  std::vector<Item> items_;
  std::size_t front_ = 0;
  std::size_t size_ = 0;
};

}  // namespace nocvp
