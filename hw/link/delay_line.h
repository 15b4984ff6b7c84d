#pragma once

#include <deque>
#include <optional>
#include <utility>

#include "hw/noc/ids.h"
#include "hw/state/state_codec.h"

namespace nocvp {

// Things on their way, which come out in the order in which they went in.
template <class Item>
class DelayLine {
 public:
  void push(Cycle due, Item item) { items_.emplace_back(due, std::move(item)); }

  std::optional<Item> pop(Cycle now) {
    if (items_.empty() || items_.front().first > now) {
      return std::nullopt;
    }
    std::optional<Item> item = std::move(items_.front().second);
    items_.pop_front();
    return item;
  }

  [[nodiscard]] bool empty() const { return items_.empty(); }

  template <class Visit>
  void visit_state(StateCodec& state, Visit visit) {
    state.list(items_, [&](auto& item) {
      state.time(item.first);
      visit(item.second);
    });
  }

 private:
  std::deque<std::pair<Cycle, Item>> items_;
};

}  // namespace nocvp
