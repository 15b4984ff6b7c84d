#include "hw/pe/core_memory.h"

namespace nocvp {

// A store logs at most two words and takes at least a cycle. The rest is room for the block of
// instructions that is under way when a run-ahead ends.
constexpr std::size_t kUndoLogWords = 2 * kMaxRunAheadCycles + 1024;

CoreMemory::CoreMemory(unsigned char* data, AddressRange range)
    : data_(data),
      range_(range),
      watched_(range.bytes / 128 + 1),
      undo_log_(kUndoLogWords),
      undo_end_(undo_log_.data()) {}

void CoreMemory::store(std::uint32_t address, std::uint32_t value, unsigned bytes) {
  const std::uint32_t offset = address - range_.base;
  log_word(offset);
  if (offset % 4 + bytes > 4) {
    log_word(offset + bytes - 1);
  }
  note_write(address, bytes);
  std::memcpy(data_ + offset, &value, bytes);
}

void CoreMemory::note_write(std::uint32_t address, std::uint32_t bytes) {
  const std::uint32_t first = address - range_.base;
  for (std::uint32_t offset = first & ~3U; offset < first + bytes; offset += 4) {
    if (is_watched(offset)) {
      forget_code();
      return;
    }
  }
}

void CoreMemory::watch_always(std::uint32_t address) {
  always_watched_ = address - range_.base;
  set_watched(address - range_.base);
}

void CoreMemory::watch_code(AddressRange code) {
  const std::uint32_t first = code.base - range_.base;
  for (std::uint32_t offset = first & ~3U; offset < first + code.bytes; offset += 4) {
    set_watched(offset);
  }
  code_.push_back(code);
}

void CoreMemory::forget_code() {
  for (const AddressRange& code : code_) {
    const std::uint32_t first = code.base - range_.base;
    for (std::uint32_t index = first / 128; index <= (first + code.bytes - 1) / 128; ++index) {
      watched_[index] = 0;
    }
  }
  code_.clear();
  if (always_watched_) {
    set_watched(*always_watched_);
  }
  ++code_version_;
}

void CoreMemory::undo_stores() {
  while (undo_end_ != undo_log_.data()) {
    const OldWord& entry = *--undo_end_;
    if (is_watched(entry.offset)) {
      forget_code();
    }
    std::memcpy(data_ + entry.offset, &entry.value, sizeof entry.value);
  }
}

}  // namespace nocvp
