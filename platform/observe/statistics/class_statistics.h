#pragma once

#include <vector>

#include "hw/kernel/probes.h"
#include "platform/observe/statistics/metrics.h"

namespace nocvp {

// Measures the packets of each message class.
class ClassStatistics final : public Listener<Packet> {
 public:
  // The plan must outlive the statistics.
  explicit ClassStatistics(const RunPlan& plan);

  void on(const Packet& packet) override;
  // Returns the figures of a window that has lasted that long.
  [[nodiscard]] std::vector<ClassMetrics> figures(std::uint64_t cycles) const;

 private:
  struct SourceFlits {
    std::uint64_t offered = 0;
    std::uint64_t arrived = 0;
  };

  struct Totals {
    PacketCounts packets;
    LatencyHistogram latencies;
    LatencyHistogram round_trips;
    std::uint64_t open_replies = 0;  // to this class's requests, at the end of the run
    std::vector<SourceFlits> by_source;
  };

  const RunPlan& plan_;
  CycleRange window_;
  std::vector<Totals> by_class_;
};

}  // namespace nocvp
