#pragma once

#include <vector>

#include "platform/chip/chip.h"
#include "platform/io/output_folder.h"
#include "platform/observe/logs/recorder.h"
#include "platform/observe/statistics/energy.h"

namespace nocvp {

// Writes timeline.csv: load, power and the work of PEs and tasks, in at most 512 intervals. They
// double in length whenever the run outgrows them.
class Timeline final : public Recorder, public Clocked, Listener<Packet> {
 public:
  Timeline(Chip& chip, const OutputFolder& folder);

  bool step(Cycle now) override;
  void finish(Cycle end) override;

 private:
  static constexpr std::size_t kMostIntervals = 512;
  static constexpr std::size_t kMostLanes = 64;  // the most columns for PEs, and the most for tasks

  // The totals from cycle 0 up to `end`.
  struct Sample {
    Cycle end{};
    EventCounts events;
    std::uint64_t packets = 0;  // packets delivered
    std::uint64_t latency_cycles = 0;
    std::vector<std::uint64_t> lanes;  // instructions of PEs, then running cycles of tasks
  };

  void on(const Packet& packet) override;
  void take_sample(Cycle end);
  [[nodiscard]] std::size_t pes_per_lane() const;
  [[nodiscard]] std::vector<std::string> lane_names() const;

  Chip& chip_;
  const OutputFolder& folder_;
  std::uint64_t interval_cycles_ = 1;
  std::uint64_t network_steps_ = 0;  // the network's count of steps at the last sample
  Sample latest_;
  std::vector<Sample> samples_;  // the first sample is taken at cycle 0
};

}  // namespace nocvp
