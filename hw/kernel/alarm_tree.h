#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "hw/noc/ids.h"

namespace nocvp {

// One alarm for each module, in a tournament tree. Unlike a heap it lets an alarm be moved or
// cancelled without leaving a stale entry behind.
class AlarmTree {
 public:
  explicit AlarmTree(std::size_t alarms = 1) {
    while (leaves_ < alarms) {
      leaves_ *= 2;
    }
    tree_.assign(2 * leaves_, kNever);
  }

  void set(std::size_t alarm, Cycle cycle) {
    std::size_t position = leaves_ + alarm;
    if (tree_[position] == cycle) {
      return;
    }
    for (; position > 1; position /= 2) {
      tree_[position] = cycle;
      cycle = std::min(cycle, tree_[position ^ 1]);
    }
    tree_[1] = cycle;
  }

  [[nodiscard]] Cycle earliest() const { return tree_[1]; }
  [[nodiscard]] Cycle cycle_of(std::size_t alarm) const { return tree_[leaves_ + alarm]; }

  // Clears an alarm that is set for earliest(), and returns it.
  std::size_t pop() {
    std::size_t position = 1;
    while (position < leaves_) {
      position = 2 * position + (tree_[2 * position] == tree_[1] ? 0 : 1);
    }
    set(position - leaves_, kNever);
    return position - leaves_;
  }

 private:
  std::size_t leaves_ = 1;
  std::vector<Cycle> tree_;
};

}  // namespace nocvp
