#pragma once

#include <boost/core/noinit_adaptor.hpp>
#include <cstddef>
#include <vector>

namespace nocvp {

// A list of bounded length that is filled and filtered without branches, since the host cannot
// predict what a network does next.
template <class Item>
class WorkList {
 public:
  // Sets the capacity. Room that is never used takes no memory.
  void make_room(std::size_t items) { items_.resize(items + 1); }

  [[nodiscard]] bool empty() const { return size_ == 0; }
  [[nodiscard]] std::size_t size() const { return size_; }
  Item* begin() { return items_.data(); }
  Item* end() { return items_.data() + size_; }
  [[nodiscard]] const Item* begin() const { return items_.data(); }
  [[nodiscard]] const Item* end() const { return items_.data() + size_; }

  void add(Item item) { items_[size_++] = item; }
  // Adds the item if `count` is 1, and not if it is 0. No other count is allowed.
  void add_times(unsigned count, Item item) {
    items_[size_] = item;
    size_ += count;
  }
  void clear() { size_ = 0; }

  template <class Test>
  void keep_if(Test test) {
    std::size_t kept = 0;
    for (const Item item : *this) {
      items_[kept] = item;
      kept += static_cast<std::size_t>(test(item));
    }
    size_ = kept;
  }

 private:
  std::size_t size_ = 0;
  std::vector<Item, boost::noinit_adaptor<std::allocator<Item>>> items_{Item{}};
};

}  // namespace nocvp
