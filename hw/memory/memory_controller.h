#pragma once

#include <map>
#include <optional>
#include <vector>

#include "hw/memory/access.h"
#include "hw/memory/dram.h"
#include "hw/memory/memory_plan.h"

namespace nocvp {

struct MemoryFigures {
  std::uint64_t reads = 0;
  std::uint64_t writes = 0;
  std::uint64_t atomics = 0;
  std::uint64_t bytes = 0;
  // These two are sums over the accesses, in cycles of the network.
  double queued_cycles = 0;
  std::uint64_t latency_cycles = 0;
  std::uint64_t answered = 0;
  std::optional<double> row_hit_share;  // nothing unless it is a DRAM that was used
};

// Decides when a memory answers each access. All its cycles are the network's.
class MemoryController {
 public:
  struct Answer {
    MemoryAccess access;
    Cycle ready;
  };

  MemoryController(const MemoryTiming& timing, const TileClock& clock,
                   std::uint64_t network_period_ps);

  // `offset` is the access's place within this memory.
  void add(MemoryAccess access, std::uint32_t offset, Cycle now);
  // Counts and answers an access that another model has timed.
  void add_timed(MemoryAccess access, Cycle arrival, Cycle ready);
  // Returns the answers whose time has become known by the end of this cycle.
  std::vector<Answer> step(Cycle now);

  [[nodiscard]] bool has_work() const { return !waiting_.empty(); }
  [[nodiscard]] MemoryFigures figures() const;

 private:
  struct Waiting {
    MemoryAccess access;
    Cycle arrival;
    unsigned bursts;
    std::uint64_t end;
  };

  void count(const MemoryAccess& access);
  void answer(MemoryAccess access, Cycle arrival, Cycle ready);

  MemoryTiming timing_;
  TileClock clock_;  // with a DRAM, this has the DRAM's period
  Cycle free_{};     // the first cycle of its own in which a fixed memory can begin an access
  std::optional<Dram> dram_;
  unsigned burst_bytes_ = 0;
  std::map<std::uint64_t, Waiting> waiting_;
  std::uint64_t next_tag_ = 0;
  std::vector<Answer> answers_;
  MemoryFigures figures_;
};

}  // namespace nocvp
