#pragma once

#include <optional>
#include <vector>

#include "platform/chip/chip.h"
#include "platform/observe/statistics/class_statistics.h"
#include "platform/observe/statistics/deflection_figures.h"
#include "platform/observe/statistics/latency_drift.h"
#include "platform/observe/statistics/metrics.h"

namespace nocvp {

// Measures a run. It listens for packets, and reads the modules' flit counters only where the
// window opens and closes.
class Statistics final : public Clocked, Listener<Packet> {
 public:
  explicit Statistics(Chip& chip);

  bool step(Cycle now) override;

  // Returns the run's metrics. Call it after the unfinished packets have been reported.
  Metrics finish(Cycle end);

 private:
  struct PacketTotals {
    void add(const PacketTotals& other);

    PacketCounts counts;
    std::uint64_t flits = 0;

    std::uint64_t latency_cycles = 0;
    std::uint64_t routers = 0;
  };

  struct LinkReading {
    std::uint64_t flits = 0;
    std::uint64_t buffered_flit_cycles = 0;
  };

  struct Reading {
    std::vector<LinkReading> links;
    std::vector<std::uint64_t> received_flits;
    DeflectionCounts deflection;
    EventCounts events;
    ChipStatistics declared;
  };

  void on(const Packet& packet) override;
  [[nodiscard]] bool is_bufferless() const {
    return chip_.fabric().format.framing == Framing::kLoneFlits;
  }
  [[nodiscard]] Reading read_counters(Cycle end) const;
  void add_packet_figures(const Reading& opening, const Reading& closing, Metrics& metrics) const;
  void add_link_figures(const Reading& opening, const Reading& closing, Metrics& metrics) const;
  void add_energy(const Reading& opening, const Reading& closing, Metrics& metrics) const;

  const Chip& chip_;
  ChipStatistics& declared_;
  CycleRange window_;
  std::vector<PacketTotals> by_source_;
  PacketShapes shapes_;
  LatencyHistogram latencies_;
  LatencyDrift drift_;
  ClassStatistics classes_;
  decltype(Metrics::drops) drops_{};
  std::optional<Reading> opening_;
  std::optional<Reading> closing_;
};

}  // namespace nocvp
