#pragma once

#include <array>
#include <cstdint>

#include "platform/plan/run_plan.h"

namespace nocvp {

class Chip;

// Counts of the events that cost energy, from some cycle on.
struct EventCounts {
  std::uint64_t injected = 0;  // flits that entered the network
  std::uint64_t crossed = 0;   // flits that went from one router to another
  std::uint64_t ejected = 0;
  std::uint64_t retransmitted = 0;
  std::uint64_t instructions = 0;

  EventCounts operator-(const EventCounts& earlier) const {
    return {injected - earlier.injected, crossed - earlier.crossed, ejected - earlier.ejected,
            retransmitted - earlier.retransmitted, instructions - earlier.instructions};
  }
};

// Returns the network's events since cycle 0. It leaves `instructions` at 0.
EventCounts count_network_events(const Chip& chip);

inline constexpr std::array kEnergyParts{"buffers",      "crossbars",       "arbiters",
                                         "links",        "retransmissions", "network_leakage",
                                         "instructions", "pe_leakage"};

struct Energy {
  std::array<double, kEnergyParts.size()> parts_pj{};
  double nanoseconds = 0;

  [[nodiscard]] double network_pj() const;
  [[nodiscard]] double total_pj() const;
};

class EnergyModel {
 public:
  explicit EnergyModel(const RunPlan& plan);

  [[nodiscard]] Energy of(const EventCounts& events, std::uint64_t cycles) const;

 private:
  EnergyTable table_;
  double width_;  // the flit's width, as a multiple of the table's 32 bits
  double cycle_nanoseconds_;
  unsigned input_buffers_;  // input buffers that a flit passes in a router: 0 or 1
  unsigned output_buffers_;
  double network_leakage_mw_ = 0;
  double pe_leakage_mw_;
};

}  // namespace nocvp
