#include "hw/memory/memory_controller.h"

#include <algorithm>
#include <utility>

namespace nocvp {

MemoryController::MemoryController(const MemoryTiming& timing, const TileClock& clock,
                                   std::uint64_t network_period_ps)
    : timing_(timing), clock_(clock) {
  for (const DramPreset& preset : kDramPresets) {
    if (timing.kind == preset.name) {
      dram_.emplace(preset);
      burst_bytes_ = preset.burst_bytes;
      clock_.ratio = {preset.period_ps, network_period_ps};
    }
  }
}

void MemoryController::count(const MemoryAccess& access) {
  using Kind = MemoryAccess::Kind;
  figures_.reads += access.kind == Kind::kRead ? 1 : 0;
  figures_.writes += access.kind == Kind::kWrite ? 1 : 0;
  figures_.atomics += access.kind == Kind::kAtomic ? 1 : 0;
  figures_.bytes += access.data.size();
}

void MemoryController::add_timed(MemoryAccess access, Cycle arrival, Cycle ready) {
  count(access);
  answer(std::move(access), arrival, ready);
}

// An atomic operation takes the time of a read and a write.
void MemoryController::add(MemoryAccess access, std::uint32_t offset, Cycle now) {
  using Kind = MemoryAccess::Kind;
  const auto bytes = static_cast<unsigned>(access.data.size());
  count(access);
  const Cycle arrival = clock_.seen_by_tile(now);
  if (!dram_) {
    const Cycle start = std::max(arrival, free_);
    const unsigned beats = (bytes + timing_.bytes_per_cycle - 1) / timing_.bytes_per_cycle;
    free_ = start + (access.kind == Kind::kAtomic ? 2 * beats : beats);
    figures_.queued_cycles += static_cast<double>(start - arrival) * clock_.ratio.period();
    answer(std::move(access), now, clock_.seen_by_network(free_ - 1 + timing_.latency_cycles));
    return;
  }
  unsigned bursts = 0;
  for (const bool writes : {false, true}) {
    if (access.kind == (writes ? Kind::kRead : Kind::kWrite)) {
      continue;
    }
    for (std::uint32_t burst = offset / burst_bytes_; burst <= (offset + bytes - 1) / burst_bytes_;
         ++burst, ++bursts) {
      dram_->add(next_tag_, burst * burst_bytes_, writes, raw(arrival));
    }
  }
  waiting_.emplace(next_tag_++, Waiting{std::move(access), now, bursts, 0});
}

std::vector<MemoryController::Answer> MemoryController::step(Cycle now) {
  std::vector<Dram::Finish> finished;
  if (dram_) {
    dram_->run_until(raw(clock_.ratio.own_cycle_from(now + 1)), finished);
  }
  for (const Dram::Finish& finish : finished) {
    Waiting& waiting = waiting_.at(finish.tag);
    waiting.end = std::max(waiting.end, finish.cycle);
    if (--waiting.bursts == 0) {
      answer(std::move(waiting.access), waiting.arrival,
             clock_.seen_by_network(Cycle{waiting.end}));
      waiting_.erase(finish.tag);
    }
  }
  return std::exchange(answers_, {});
}

void MemoryController::answer(MemoryAccess access, Cycle arrival, Cycle ready) {
  figures_.latency_cycles += ready - arrival;
  ++figures_.answered;
  answers_.push_back({std::move(access), ready});
}

MemoryFigures MemoryController::figures() const {
  MemoryFigures figures = figures_;
  if (dram_ && dram_->counts().bursts != 0) {
    const Dram::Counts& counts = dram_->counts();
    const auto bursts = static_cast<double>(counts.bursts);
    figures.row_hit_share = static_cast<double>(counts.row_hits) / bursts;
    figures.queued_cycles = static_cast<double>(counts.waited_cycles) / bursts *
                            clock_.ratio.period() * static_cast<double>(figures.answered);
  }
  return figures;
}

}  // namespace nocvp
