#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "hw/state/state_codec.h"

namespace nocvp {

// A vector whose growth is kept out of line, so that appending needs no stack frame.
template <class Entry>
class Batch {
 public:
  Batch() = default;
  Batch(Batch&&) noexcept = default;
  Batch& operator=(Batch&&) noexcept = default;

  [[nodiscard]] bool empty() const { return end_ == storage_.data(); }
  [[nodiscard]] const Entry* begin() const { return storage_.data(); }
  [[nodiscard]] const Entry* end() const { return end_; }

  Entry& append() {
    if (end_ == limit_) {
      grow();
    }
    return *end_++;
  }

  // Entries are saved in the order of their keys, so that the order in which they came does not
  // multiply the model checker's states.
  template <class Key, class Visitor>
  void visit_state(StateCodec& state, Key key, Visitor visit) {
    if (!state.is_loading()) {
      std::sort(storage_.data(), end_,
                [&](const Entry& left, const Entry& right) { return key(left) < key(right); });
    }

    std::size_t count = state.number(end_ - storage_.data());
    for (end_ = storage_.data(); count != 0; --count) {
      visit(append());
    }
  }

  template <class Visitor>
  void drain(Visitor visit) {
    const Entry* const end = end_;
    end_ = storage_.data();
    for (const Entry* entry = storage_.data(); entry != end; ++entry) {
      visit(*entry);
    }
  }

 private:
  [[gnu::noinline, gnu::cold]] void grow() {
    const std::size_t used = storage_.size();
    storage_.resize(2 * used + 16);
    end_ = storage_.data() + used;
    limit_ = storage_.data() + storage_.size();
  }

  Entry* end_ = nullptr;
  Entry* limit_ = nullptr;
  std::vector<Entry> storage_;
};

}  // namespace nocvp
