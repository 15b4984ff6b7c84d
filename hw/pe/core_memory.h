#pragma once

#include <cstdint>
#include <cstring>
#include <optional>
#include <vector>

#include "hw/pe/lazy_array.h"
#include "hw/pe/memory_map.h"

namespace nocvp {

// The longest stretch that a core may run ahead of its checkpoint.
inline constexpr std::uint64_t kMaxRunAheadCycles = 8192;

// A core's view of its RAM through the DMI pointer. It logs what stores overwrite, so that a
// run-ahead can be undone, and knows the words that decoded instructions came from.
class CoreMemory {
 public:
  CoreMemory(unsigned char* data, AddressRange range);

  [[nodiscard]] const AddressRange& range() const { return range_; }

  // All addresses below must be in range().
  template <class Value>
  [[nodiscard]] Value load(std::uint32_t address) const {
    Value value;
    std::memcpy(&value, data_ + (address - range_.base), sizeof value);
    return value;
  }

  // Does an aligned store. Returns false, and does nothing, if a word of it is watched.
  template <class Value>
  bool try_store(std::uint32_t address, Value value) {
    const std::uint32_t offset = address - range_.base;
    if (is_watched(offset) || (sizeof value == 8 && is_watched(offset + 4))) {
      return false;
    }
    unsigned char* const data = data_;
    log_word(offset);
    if constexpr (sizeof value == 8) {
      log_word(offset + 4);
    }
    std::memcpy(data + offset, &value, sizeof value);
    return true;
  }

  // Stores up to eight bytes, even across a word boundary or into a watched word.
  void store(std::uint32_t address, std::uint64_t value, unsigned bytes);
  // Call this for a write that does not pass through this class, so that stale code is forgotten.
  void note_write(std::uint32_t address, std::uint32_t bytes);

  // Makes try_store refuse this word for good.
  void watch_always(std::uint32_t address);
  // Makes try_store refuse these ranges, in place of those of the last call. They may lie anywhere.
  void watch_data(std::vector<AddressRange> ranges);
  // Watches decoded instructions. A write to any of them ends all such watches, and changes
  // code_version().
  void watch_code(AddressRange code);
  void forget_code();
  [[nodiscard]] std::uint64_t code_version() const { return code_version_; }

  void keep_stores() { undo_end_ = undo_log_.data(); }
  // Takes back the stores since keep_stores().
  void undo_stores();

 private:
  struct OldWord {
    std::uint32_t offset;
    std::uint32_t value;
  };

  [[nodiscard]] bool is_watched(std::uint32_t offset) const {
    return ((watched_[offset / 128] >> (offset / 4 % 32)) & 1) != 0;
  }
  [[nodiscard]] bool may_hold_code(std::uint32_t offset) const {
    return is_watched(offset) && offset + 4 > code_begin_ && offset < code_end_;
  }
  void set_watched(AddressRange watched, bool is_set);

  void log_word(std::uint32_t offset) {
    OldWord& entry = *undo_end_++;
    entry.offset = offset & ~3U;
    std::memcpy(&entry.value, data_ + (offset & ~3U), sizeof entry.value);
  }

  unsigned char* data_;
  AddressRange range_;
  LazyArray<std::uint32_t> watched_;  // a bit for each word of the RAM, set if it is watched
  LazyArray<OldWord> undo_log_;
  OldWord* undo_end_;
  std::vector<AddressRange> code_;
  // These offsets enclose all of code_.
  std::uint32_t code_begin_ = ~0U;
  std::uint32_t code_end_ = 0;
  std::vector<AddressRange> always_watched_;
  std::vector<AddressRange> data_watched_;
  std::uint64_t code_version_ = 0;
};

}  // namespace nocvp
