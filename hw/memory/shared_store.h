#pragma once

#include <cstring>
#include <map>
#include <optional>
#include <utility>

#include "hw/memory/memory_plan.h"
#include "hw/util/lazy_array.h"

namespace nocvp {

// A read that gave another value than the latest write to its address had stored.
struct StaleRead {
  NodeId writer{};
  std::uint32_t address = 0;
  std::uint64_t times = 0;
  bool is_write_back = false;  // true if a cache wrote the stale value back, over the latest one
};

// The first stale read of each PE at each pc.
using StaleReads = std::map<std::pair<NodeId, std::uint32_t>, StaleRead>;

// The bytes of a shared range. If PEs may cache them, it also keeps what a coherent memory would
// hold, to find stale reads.
class SharedStore {
 public:
  SharedStore(const SharedRange& shared, StaleReads& stale_reads)
      : base_(shared.range.base), bytes_(shared.range.bytes), stale_reads_(stale_reads) {
    if (shared.is_cached) {
      latest_.emplace(shared.range.bytes);
      writers_.emplace(shared.range.bytes / 4);
    }
  }

  [[nodiscard]] unsigned char* at(std::uint32_t address) const { return &bytes_[address - base_]; }

  // A foreign memory may hold bytes that no write has put there, so its reads cannot be judged.
  void stop_checking() { latest_.reset(); }

  // Notes a write as its program made it, whether or not it has reached the memory.
  void note_write(NodeId writer, std::uint32_t address, const unsigned char* data, unsigned bytes) {
    if (latest_ && writers_ && bytes != 0) {
      const std::uint32_t offset = address - base_;
      std::memcpy(&(*latest_)[offset], data, bytes);
      std::fill(&(*writers_)[offset / 4], &(*writers_)[(offset + bytes - 1) / 4] + 1, raw(writer));
    }
  }

  void check_read(NodeId reader, std::uint32_t pc, std::uint32_t address, const unsigned char* data,
                  unsigned bytes) {
    if (!latest_ || !writers_) {
      return;
    }
    const unsigned char* const latest = &(*latest_)[address - base_];
    const auto same =
        static_cast<std::uint32_t>(std::mismatch(data, data + bytes, latest).first - data);
    if (same != bytes) {
      const StaleRead first{NodeId{(*writers_)[(address + same - base_) / 4]}, address + same};
      ++stale_reads_.try_emplace({reader, pc}, first).first->second.times;
    }
  }

  // Call this before a cache's line goes into the memory. A write that it undoes is noted once.
  void check_write_back(NodeId owner, std::uint32_t pc, std::uint32_t address,
                        const unsigned char* data, unsigned bytes) {
    if (!latest_ || !writers_) {
      return;
    }
    std::optional<StaleRead> first;
    for (std::uint32_t index = 0, offset = address - base_; index < bytes; ++index, ++offset) {
      if (unsigned char& latest = (*latest_)[offset];
          data[index] != latest && bytes_[offset] == latest) {
        first =
            first.value_or(StaleRead{NodeId{(*writers_)[offset / 4]}, address + index, 0, true});
        latest = data[index];
      }
    }
    if (first) {
      ++stale_reads_.try_emplace({owner, pc}, *first).first->second.times;
    }
  }

 private:
  std::uint32_t base_;
  LazyArray<unsigned char> bytes_;
  std::optional<LazyArray<unsigned char>> latest_;
  std::optional<LazyArray<std::uint16_t>> writers_;  // for each word
  StaleReads& stale_reads_;
};

}  // namespace nocvp
