#pragma once

#include <cstdint>

#include "hw/memory/memory_node.h"

namespace nocvp {

// Copies rows of bytes in bursts, several of which are under way at once. It takes no notice of the
// tile's caches.
class BlockMover : public Requester {
 public:
  static constexpr std::uint32_t kBurstBytes = 64;
  static constexpr unsigned kOpenBursts = 8;

  // One end of a copy: a place in the tile's address space, or else a buffer of the host.
  struct End {
    std::uint32_t address = 0;
    std::uint32_t stride = 0;  // from the start of one row to that of the next
    unsigned char* buffer = nullptr;
  };
  struct Job {
    End source;
    End target;
    std::uint32_t row_bytes = 0;
    std::uint32_t rows = 1;
  };

  explicit BlockMover(MemoryNode& node) : node_(node) {}

  [[nodiscard]] bool is_busy() const { return is_busy_; }
  // Returns whether the last job met an address with no memory, a ROM, or a fault of the network.
  [[nodiscard]] bool has_failed() const { return has_failed_; }
  [[nodiscard]] std::uint64_t bytes_moved() const { return bytes_moved_; }

 protected:
  // The mover must not be busy. At most one end may be a buffer.
  void start(const Job& job, Cycle cycle);
  // This is called once for each job, from start() if the job has nothing to do.
  virtual void finished() = 0;

  [[nodiscard]] MemoryNode& node() const { return node_; }

 private:
  void complete(MemoryAccess& access, Cycle now) final;
  void issue_bursts(Cycle cycle);
  [[nodiscard]] std::uint32_t address_in(const End& end, std::uint64_t place) const;

  MemoryNode& node_;
  Job job_;
  std::uint64_t issued_bytes_ = 0;
  unsigned open_bursts_ = 0;
  bool is_busy_ = false;
  bool has_failed_ = false;
  std::uint64_t bytes_moved_ = 0;
};

}  // namespace nocvp
