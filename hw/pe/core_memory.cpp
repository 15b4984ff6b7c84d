#include "hw/pe/core_memory.h"

#include <algorithm>

namespace nocvp {

// A store logs at most three words and takes at least a cycle. The rest is room for the block of
// instructions that is under way when a run-ahead ends.
constexpr std::size_t kUndoLogWords = 3 * kMaxRunAheadCycles + 1024;

CoreMemory::CoreMemory(unsigned char* data, AddressRange range)
    : data_(data),
      range_(range),
      watched_(range.bytes / 128 + 1),
      undo_log_(kUndoLogWords),
      undo_end_(undo_log_.data()) {}

void CoreMemory::store(std::uint32_t address, std::uint64_t value, unsigned bytes) {
  const std::uint32_t offset = address - range_.base;
  for (std::uint32_t word = offset & ~3U; word < offset + bytes; word += 4) {
    log_word(word);
  }
  note_write(address, bytes);
  std::memcpy(data_ + offset, &value, bytes);
}

void CoreMemory::note_write(std::uint32_t address, std::uint32_t bytes) {
  const std::uint32_t first = address - range_.base;
  for (std::uint32_t offset = first & ~3U; offset < first + bytes; offset += 4) {
    if (may_hold_code(offset)) {
      forget_code();
      return;
    }
  }
}

void CoreMemory::set_watched(AddressRange watched, bool is_set) {
  const std::uint64_t end = std::min(std::uint64_t{watched.base} + watched.bytes,
                                     std::uint64_t{range_.base} + range_.bytes);
  for (std::uint64_t address = std::max(watched.base, range_.base) & ~3U; address < end;
       address += 4) {
    const std::uint64_t word = (address - range_.base) / 4;
    std::uint32_t& bits = watched_[word / 32];
    bits = is_set ? bits | 1U << (word % 32) : bits & ~(1U << (word % 32));
  }
}

void CoreMemory::watch_always(std::uint32_t address) {
  set_watched(always_watched_.emplace_back(AddressRange{address, 4}), true);
}

void CoreMemory::watch_data(std::vector<AddressRange> ranges) {
  for (const AddressRange& range : data_watched_) {
    set_watched(range, false);
  }
  data_watched_ = std::move(ranges);
  forget_code();
}

void CoreMemory::watch_code(AddressRange code) {
  set_watched(code, true);
  code_.push_back(code);
  code_begin_ = std::min(code_begin_, code.base - range_.base);
  code_end_ = std::max(code_end_, code.base - range_.base + code.bytes);
}

void CoreMemory::forget_code() {
  for (const AddressRange& code : code_) {
    set_watched(code, false);
  }
  code_.clear();
  code_begin_ = ~0U;
  code_end_ = 0;
  for (const std::vector<AddressRange>* const ranges : {&always_watched_, &data_watched_}) {
    for (const AddressRange& range : *ranges) {
      set_watched(range, true);
    }
  }
  ++code_version_;
}

void CoreMemory::undo_stores() {
  while (undo_end_ != undo_log_.data()) {
    const OldWord& entry = *--undo_end_;
    if (may_hold_code(entry.offset)) {
      forget_code();
    }
    std::memcpy(data_ + entry.offset, &entry.value, sizeof entry.value);
  }
}

}  // namespace nocvp
