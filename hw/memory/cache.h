#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "hw/memory/memory_plan.h"

namespace nocvp {

struct CacheCounts {
  std::uint64_t hits = 0;
  std::uint64_t misses = 0;
};

// The lines of a set-associative cache that replaces the least recently used one.
class Cache {
 public:
  // No line has this address.
  static constexpr std::uint32_t kClosed = ~0U;

  struct Line {
    std::uint32_t address = 0;
    bool is_valid = false;
    bool is_dirty = false;
    std::uint64_t last_use = 0;
    std::vector<unsigned char> data;  // empty until the line is first filled
    // These hold `address` while AheadPort lets a core load, or store, ahead of the clock.
    std::uint32_t open_to_loads = kClosed;
    std::uint32_t open_to_stores = kClosed;
  };

  explicit Cache(const CacheParameters& parameters)
      : parameters_(parameters),
        lines_(parameters.kib * 1024 / parameters.line_bytes),
        sets_(lines_.size() / parameters.ways) {}

  [[nodiscard]] bool exists() const { return !lines_.empty(); }
  [[nodiscard]] const CacheParameters& parameters() const { return parameters_; }
  [[nodiscard]] std::uint32_t offset_of(std::uint32_t address) const {
    return address & (parameters_.line_bytes - 1);
  }
  std::vector<Line>& lines() { return lines_; }
  [[nodiscard]] const std::vector<Line>& lines() const { return lines_; }

  // Returns the line that holds an address, or null.
  Line* find(std::uint32_t address) {
    if (!exists()) {
      return nullptr;
    }
    Line* const set = set_of(address);
    Line* const found = std::find_if(set, set + parameters_.ways, [&](const Line& line) {
      return line.is_valid && line.address == address - offset_of(address);
    });
    return found == set + parameters_.ways ? nullptr : found;
  }

  void touch(Line& line) { line.last_use = ++uses_; }
  [[nodiscard]] std::uint64_t uses() const { return uses_; }

  // Returns the line that is to make room for an address.
  Line& victim(std::uint32_t address) {
    Line* const set = set_of(address);
    return *std::min_element(set, set + parameters_.ways, [](const Line& left, const Line& right) {
      return std::pair(left.is_valid, left.last_use) < std::pair(right.is_valid, right.last_use);
    });
  }

 private:
  Line* set_of(std::uint32_t address) {
    return &lines_[std::size_t{address / parameters_.line_bytes % sets_} * parameters_.ways];
  }

  CacheParameters parameters_;
  std::vector<Line> lines_;
  std::uint32_t sets_;
  std::uint64_t uses_ = 0;
};

}  // namespace nocvp
