#include "platform/observe/statistics/latency_histogram.h"

namespace nocvp {

void LatencyHistogram::add(std::uint64_t cycles) {
  constexpr std::uint64_t kShortCycles = 1U << 20;
  ++packets_;
  total_cycles_ += cycles;
  if (cycles >= kShortCycles) {
    ++long_counts_[cycles];
    return;
  }
  if (cycles >= short_counts_.size()) {
    short_counts_.resize(cycles + 1);
  }
  ++short_counts_[cycles];
}

std::uint64_t LatencyHistogram::quantile(std::uint64_t thousandths) const {
  const std::uint64_t rank = (packets_ * thousandths + 999) / 1000;
  std::uint64_t seen = 0;
  for (std::uint64_t cycles = 0; cycles < short_counts_.size(); ++cycles) {
    if ((seen += short_counts_[cycles]) >= rank) {
      return cycles;
    }
  }
  for (const auto& [cycles, count] : long_counts_) {
    if ((seen += count) >= rank) {
      return cycles;
    }
  }
  return 0;
}

LatencyBins LatencyHistogram::bins() const {
  constexpr std::uint64_t kMostBins = 200;
  const std::uint64_t longest = quantile(1000);
  LatencyBins bins{longest / kMostBins + 1, {}};
  bins.counts.resize(packets_ == 0 ? 0 : longest / bins.width + 1);
  for (std::uint64_t cycles = 0; cycles < short_counts_.size(); ++cycles) {
    bins.counts[cycles / bins.width] += short_counts_[cycles];
  }
  for (const auto& [cycles, count] : long_counts_) {
    bins.counts[cycles / bins.width] += count;
  }
  return bins;
}

std::optional<LatencyFigures> LatencyHistogram::figures() const {
  if (packets_ == 0) {
    return std::nullopt;
  }
  return LatencyFigures{static_cast<double>(total_cycles_) / static_cast<double>(packets_),
                        quantile(500), quantile(990), quantile(1000), quantile(999)};
}

}  // namespace nocvp
