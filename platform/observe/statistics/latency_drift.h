#pragma once

#include <array>
#include <cmath>
#include <optional>

#include "platform/observe/statistics/metrics.h"

namespace nocvp {

// Finds out whether the latency of steady traffic drifts during the window, as it does close to
// saturation and after too short a warm-up.
class LatencyDrift {
 public:
  explicit LatencyDrift(CycleRange window) : middle_(window.from + (window.to - window.from) / 2) {}

  void add_delivered(const Packet& packet) {
    Half& half = halves_[packet.created < middle_ ? 0 : 1];
    const auto latency = static_cast<double>(packet.tail_out - packet.created);
    half.packets += 1;
    half.sum += latency;
    half.sum_of_squares += latency * latency;
  }

  // Compares the mean latency of the window's two halves, or returns nothing if either has too few
  // packets. Successive latencies are correlated, so a drift must exceed a share of the mean as
  // well as many standard errors.
  [[nodiscard]] std::optional<SteadyState> verdict() const {
    constexpr double kFewestPackets = 100;
    constexpr double kMostShare = 0.1;
    constexpr double kMostStandardErrors = 6;
    const auto& [first, second] = halves_;
    if (first.packets < kFewestPackets || second.packets < kFewestPackets) {
      return std::nullopt;
    }
    const double drift = std::abs(second.mean() - first.mean());
    const double error = std::sqrt(first.variance_of_mean() + second.variance_of_mean());
    return SteadyState{{first.mean(), second.mean()},
                       drift <= std::max(kMostShare * first.mean(), kMostStandardErrors * error)};
  }

 private:
  struct Half {
    [[nodiscard]] double mean() const { return sum / packets; }
    [[nodiscard]] double variance_of_mean() const {
      return std::max(sum_of_squares / packets - mean() * mean(), 0.0) / packets;
    }

    double packets = 0;
    double sum = 0;
    double sum_of_squares = 0;
  };

  Cycle middle_;
  std::array<Half, 2> halves_;
};

}  // namespace nocvp
