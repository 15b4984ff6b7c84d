#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <vector>

namespace nocvp {

struct LatencyFigures {
  double mean = 0;
  std::uint64_t p50 = 0;
  std::uint64_t p99 = 0;
  std::uint64_t max = 0;
  std::uint64_t p999 = 0;  // the 99.9th percentile
};

struct LatencyBins {
  std::uint64_t width = 1;  // in cycles; the first bin begins at 0
  std::vector<std::uint64_t> counts;
};

// Counts each latency exactly. Its size follows the longest latency, not the number of packets.
class LatencyHistogram {
 public:
  void add(std::uint64_t cycles);

  // Returns the mean, the maximum and nearest-rank percentiles, or nothing if there are no packets.
  [[nodiscard]] std::optional<LatencyFigures> figures() const;
  // Returns the counts in at most 200 bins of equal width.
  [[nodiscard]] LatencyBins bins() const;

 private:
  [[nodiscard]] std::uint64_t quantile(std::uint64_t thousandths) const;

  std::vector<std::uint64_t> short_counts_;
  std::map<std::uint64_t, std::uint64_t> long_counts_;
  std::uint64_t packets_ = 0;
  std::uint64_t total_cycles_ = 0;
};

}  // namespace nocvp
