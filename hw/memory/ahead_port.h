#pragma once

#include <array>
#include <cstring>
#include <unordered_map>
#include <vector>

#include "hw/memory/cache.h"
#include "hw/memory/memory_node.h"
#include "hw/memory/shared_store.h"

namespace nocvp {

// What a core can reach beyond its RAM while it is ahead of the clock: the open lines of its
// caches, and its tile's regions that have no wait states. All of it can be undone.
//
// Caches are not coherent, so a hit depends on no other PE, but the search for stale reads does. A
// line is therefore open only while it holds the latest values, and open to stores only while it is
// closed in all other caches. Whoever else touches its addresses first closes it.
class AheadPort final : public SharedStore::LineHolder {
 public:
  // The cache and its counts must outlive the port.
  struct Side {
    Cache& cache;
    CacheCounts& counts;
  };

  // `most_stores` bounds the stores between keep() and undo().
  AheadPort(MemoryNode& node, Side code, Side data, std::size_t most_stores);

  // Keeps a core that is ahead away from these addresses.
  void keep_closed(AddressRange range) { closed_ranges_.push_back(range); }

  // Returns the place of an aligned load or store, and counts it. Returns null, and changes
  // nothing, if it must be done in step with the clock.
  unsigned char* reach(std::uint32_t address, unsigned bytes, bool writes) {
    Cache::Line* const line = data_.hint_for(address);
    if ((writes ? line->open_to_stores : line->open_to_loads) != (address & data_.line_mask)) {
      return search(address, bytes, writes);
    }
    data_.touch(*line);
    ++data_.counts.hits;
    return logged(&line->data[address & ~data_.line_mask], writes ? bytes : 0);
  }

  // Returns the two bytes of code at an address, or null unless they are in an open line or a ROM.
  [[nodiscard]] const unsigned char* peek_code(std::uint32_t address);
  [[nodiscard]] bool is_cached_code(std::uint32_t address) const;
  // Returns whether code at an address comes through the cache or from a ROM with no wait states.
  [[nodiscard]] bool is_fetched_freely(std::uint32_t address) const;
  // Uses the line of the instruction cache that holds an address, and returns whether it is open.
  bool enter_line(std::uint32_t address) {
    Cache::Line* line = code_.hint_for(address);
    if (line->open_to_loads != (address & code_.line_mask)) {
      line = code_.find_open(address, false);
    }
    if (line != nullptr) {
      code_.touch(*line);
    }
    return line != nullptr;
  }
  [[nodiscard]] std::uint32_t code_line_of(std::uint32_t address) const {
    return address & code_.line_mask;
  }
  // Counts instructions whose lines were open.
  void count_fetches(std::uint64_t instructions) { code_.counts.hits += instructions; }
  // Counts an instruction that was fetched in step with the clock. It is a hit unless a line was
  // filled for it.
  void count_fetch_in_step() {
    count_fetches(std::exchange(code_misses_, code_.counts.misses) == code_.counts.misses ? 1 : 0);
  }
  // This number changes when peek_code() may give other bytes than it has given before.
  [[nodiscard]] std::uint64_t code_version() const { return code_version_; }
  void forget_code() { ++code_version_; }

  void keep();
  // Takes back everything since keep().
  void undo();

  // CorePort calls these two when the core is in step with the clock. open() leaves a stale line
  // closed. close() closes a line to stores, and with `to_loads` altogether.
  void open(Cache& cache, Cache::Line& line, SharedStore& store, bool to_stores);
  void close(Cache::Line& line, bool to_loads);

 private:
  // One cache, as a core that is ahead uses it.
  class Lines {
   public:
    explicit Lines(Side side);

    // Returns the line that last held an address, or any other.
    Cache::Line*& hint_for(std::uint32_t address) { return hints_[address >> shift_ & hint_mask_]; }
    [[gnu::noinline]] Cache::Line* find_open(std::uint32_t address, bool to_stores);
    void touch(Cache::Line& line) {
      if (line.last_use <= kept_uses_) {
        old_uses_[touched_++] = {&line, line.last_use};
      }
      cache.touch(line);
    }
    void keep();
    void undo();

    Cache& cache;
    CacheCounts& counts;
    std::uint32_t line_mask;

   private:
    unsigned shift_;
    std::uint32_t hint_mask_;
    Cache::Line no_line_;
    std::vector<Cache::Line*> hints_;
    std::vector<std::pair<Cache::Line*, std::uint64_t>> old_uses_;
    std::size_t touched_ = 0;
    std::uint64_t kept_uses_ = 0;
    std::uint64_t kept_hits_ = 0;
  };

  struct OldBytes {
    unsigned char* place;
    std::array<unsigned char, 8> bytes;
    unsigned count;
  };

  unsigned char* logged(unsigned char* place, unsigned stored_bytes) {
    if (stored_bytes != 0) {
      OldBytes& old = old_bytes_[stores_++];
      old.place = place;
      old.count = stored_bytes;
      std::memcpy(old.bytes.data(), place, stored_bytes);
    }
    return place;
  }
  [[gnu::noinline]] unsigned char* search(std::uint32_t address, unsigned bytes, bool writes);
  [[nodiscard]] bool is_kept_closed(AddressRange range) const;
  bool close_lines(AddressRange range, bool to_loads) override;

  MemoryNode& node_;
  Lines code_;
  Lines data_;
  LazyArray<OldBytes> old_bytes_;
  std::size_t stores_ = 0;
  std::vector<AddressRange> closed_ranges_;
  std::uint64_t code_misses_ = 0;
  std::uint64_t code_version_ = 0;
  // The bytes that each line of code had when it was last opened.
  std::unordered_map<std::uint32_t, std::vector<unsigned char>> opened_code_;
};

}  // namespace nocvp
