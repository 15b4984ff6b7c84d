#pragma once

#include <array>
#include <optional>

#include "hw/memory/ahead_port.h"
#include "hw/memory/cache.h"
#include "hw/memory/memory_node.h"

namespace nocvp {

struct CorePortCounts {
  CacheCounts icache;
  CacheCounts dcache;
  std::uint64_t write_backs = 0;
  std::uint64_t requests = 0;
  std::uint64_t stalled_cycles = 0;  // in cycles of the tile
};

// A core's way to the memories beyond its RAM, through its caches. The core has one access under
// way at most. When a call answers kWaits, the core makes the same call again once it has been
// resumed.
class CorePort final : public Requester, public SignalSource {
 public:
  class Client {
   public:
    virtual ~Client() = default;
    // The cycle is one of the tile.
    virtual void resume_in(Cycle cycle) = 0;
  };

  enum class Use : std::uint8_t { kFetch, kLoad, kStore };
  enum class Outcome : std::uint8_t { kDone, kWaits, kFails };
  using Bytes = std::array<unsigned char, 8>;

  // The instruction on whose behalf a call is made, and the tile's cycle.
  struct Caller {
    std::uint32_t pc;
    Cycle cycle;
  };

  // `most_stores_ahead` bounds the stores of one run-ahead.
  CorePort(MemoryNode& node, Client& client, std::size_t most_stores_ahead);

  [[nodiscard]] MemoryNode& node() const { return node_; }
  AheadPort& ahead() { return ahead_; }
  // Returns whether an address lies in a region of the tile or in a shared range.
  [[nodiscard]] bool serves(std::uint32_t address) const;
  [[nodiscard]] unsigned wait_cycles_at(std::uint32_t address) const;

  Outcome access(Use use, std::uint32_t address, Bytes& data, unsigned bytes, Caller caller);
  // Takes the operand in `data`, and leaves the answer there.
  Outcome operate(AtomicOperation operation, std::uint32_t address, Bytes& data, unsigned bytes,
                  Caller caller);
  // Serves a store to one of the CACHE_ registers.
  Outcome maintain(std::uint32_t offset, std::uint32_t address, Caller caller);

  // Reads or writes what the core would see, in no time and with no effect on the caches' state.
  // Returns the number of bytes that it could reach.
  unsigned debug_access(Use use, std::uint32_t address, unsigned char* data, unsigned bytes);

  [[nodiscard]] bool is_waiting() const { return open_requests_ != 0; }
  [[nodiscard]] const CorePortCounts& counts() const { return counts_; }
  [[nodiscard]] const Cache& dcache() const { return dcache_; }

  void complete(MemoryAccess& access, Cycle now) override;
  [[nodiscard]] std::vector<Signal> signals() const override;
  void sample(Cycle now, std::uint64_t* values) const override;

 private:
  // The bytes of an access that lie in one line or one memory.
  struct Piece {
    Use use;
    std::uint32_t address;
    unsigned char* data;
    unsigned bytes;
  };
  // What a request is for.
  enum Purpose : std::uint8_t { kForCore, kForIcache, kForDcache, kWriteBack };

  // Returns the cache that may hold an address, or null.
  Cache* cache_for(Use use, const SharedRange* shared);
  Outcome access_piece(Piece& piece);
  Outcome access_uncached(const Piece& piece);
  Outcome access_cached(const Piece& piece, Cache& cache, SharedStore& store);
  void request(MemoryAccess access, Purpose purpose);
  void clean(Cache::Line& line);
  void evict(Cache::Line& line);
  Outcome end_call(Outcome outcome);

  MemoryNode& node_;
  Client& client_;
  Cache icache_;
  Cache dcache_;
  CorePortCounts counts_;
  AheadPort ahead_;
  Caller caller_{};
  unsigned open_requests_ = 0;

  // These hold the progress of a call that has had to wait.
  Bytes data_{};
  unsigned done_bytes_ = 0;
  bool is_counted_ = false;
  bool has_failed_ = false;
  std::optional<std::vector<unsigned char>> answer_;
};

}  // namespace nocvp
