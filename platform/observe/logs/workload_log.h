#pragma once

#include "platform/chip/chip.h"
#include "platform/io/output_folder.h"
#include "platform/observe/logs/recorder.h"
#include "platform/observe/statistics/energy.h"

namespace nocvp {

// Writes workload.csv: how the tasks of a workload fare over time.
class WorkloadLog final : public Recorder, public Clocked, Listener<Packet> {
 public:
  WorkloadLog(Chip& chip, const OutputFolder& folder);

  bool step(Cycle now) override;
  void finish(Cycle end) override;

 private:
  void on(const Packet& packet) override;
  void write_row(Cycle end);

  const Chip& chip_;
  OutputFile file_;
  // The start and the counts of the current interval.
  Cycle start_{};
  EventCounts events_before_;
  std::uint64_t delivered_ = 0;
  std::uint64_t dropped_ = 0;
  std::uint64_t delay_cycles_ = 0;
  std::uint64_t switchings_ = 0;
};

}  // namespace nocvp
