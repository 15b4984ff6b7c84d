#pragma once

#include <map>
#include <optional>
#include <unordered_map>
#include <utility>
#include <vector>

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
  // A PE that uses some lines without telling the store of each access.
  class LineHolder {
   public:
    virtual ~LineHolder() = default;
    // Publishes the lines in a range, and tells of all further stores to them; with `to_loads`, of
    // loads too. The range is within one block. Returns whether that block has any open line left.
    virtual bool close_lines(AddressRange range, bool to_loads) = 0;
  };

  // Returns the aligned block around an address. No line is longer than a block.
  static AddressRange block_of(std::uint32_t address) { return {address & ~0xffU, 0x100}; }

  SharedStore(const SharedRange& shared, StaleReads& stale_reads);

  [[nodiscard]] unsigned char* at(std::uint32_t address) const { return &bytes_[address - base_]; }

  // A foreign memory may hold bytes that no write has put there, so its reads cannot be judged.
  void stop_checking() { latest_.reset(); }

  // Notes a write as its program made it, whether or not it has reached the memory.
  void note_write(NodeId writer, std::uint32_t address, const unsigned char* data, unsigned bytes);
  void check_read(NodeId reader, std::uint32_t pc, std::uint32_t address, const unsigned char* data,
                  unsigned bytes);
  // Call this before a cache's line goes into the memory. A write that it undoes is noted once.
  void check_write_back(NodeId owner, std::uint32_t pc, std::uint32_t address,
                        const unsigned char* data, unsigned bytes);

  // Returns whether a holder may open a line, which it may if that has the latest values.
  bool claim(LineHolder& holder, AddressRange line, const unsigned char* data, bool to_stores);
  // Notes what was stored in a line while it was open to stores.
  void publish(NodeId writer, std::uint32_t address, const std::vector<unsigned char>& line);

 private:
  void close_lines(AddressRange range, bool to_loads);

  std::uint32_t base_;
  LazyArray<unsigned char> bytes_;
  std::optional<LazyArray<unsigned char>> latest_;
  std::optional<LazyArray<std::uint16_t>> writers_;                      // for each word
  std::unordered_map<std::uint32_t, std::vector<LineHolder*>> holders_;  // by block
  StaleReads& stale_reads_;
};

}  // namespace nocvp
