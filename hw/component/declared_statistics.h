#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace nocvp {

enum class StatisticKind : std::uint8_t {
  kCounter,    // the sum of the samples
  kMean,       // the mean of the samples
  kHistogram,  // the samples' distribution, mean and maximum
};

// A figure that a component reports. Declare it as a constant beside the component's code:
//   const DeclaredStatistic kStalls{StatisticKind::kCounter, "stalls", "cycles", "Cycles lost"};
// It is then a member of `statistics` in summary.json, a column of sweep.csv and a curve that the
// report offers.
struct DeclaredStatistic {
  // The name has lower-case letters, digits and underscores. The label heads an axis.
  DeclaredStatistic(StatisticKind given_kind, std::string given_name, std::string given_unit,
                    std::string given_label);

  StatisticKind kind;
  std::string name;
  std::string unit;
  std::string label;
};

// Lists all that this program has declared, by name. It throws a std::logic_error for a malformed
// name, and for one that two different statistics have.
std::vector<DeclaredStatistic> declared_statistics();

// The samples of one statistic, from all modules of a chip.
class StatisticSamples {
 public:
  static constexpr std::size_t kMostBins = 256;

  explicit StatisticSamples(StatisticKind kind) : has_bins_(kind == StatisticKind::kHistogram) {}

  void add(double sample = 1) {
    max_ = count_ == 0 || sample > max_ ? sample : max_;
    ++count_;
    sum_ += sample;
    if (has_bins_) {
      add_to_bin(sample);
    }
  }
  void clear() {
    *this = StatisticSamples(has_bins_ ? StatisticKind::kHistogram : StatisticKind::kMean);
  }

  [[nodiscard]] std::uint64_t count() const { return count_; }
  [[nodiscard]] double sum() const { return sum_; }
  [[nodiscard]] double max() const { return max_; }
  // Bin n counts the samples from n * bin_width() up to the next bin; negative ones are in bin 0.
  // The width is the least power of two from 1 up with which kMostBins hold them all.
  [[nodiscard]] const std::vector<std::uint64_t>& bins() const { return bins_; }
  [[nodiscard]] double bin_width() const { return bin_width_; }

 private:
  void add_to_bin(double sample);

  std::uint64_t count_ = 0;
  double sum_ = 0;
  double max_ = 0;
  bool has_bins_;
  double bin_width_ = 1;
  std::vector<std::uint64_t> bins_;
};

// The statistics that the modules of one chip report. A run keeps the samples that are added
// during its measured window.
class ChipStatistics {
 public:
  // A module asks once, in its constructor, and keeps the reference.
  StatisticSamples& operator[](const DeclaredStatistic& statistic) {
    return by_name_.try_emplace(statistic.name, statistic.kind).first->second;
  }
  // Returns null if no module of this chip has asked for it.
  [[nodiscard]] const StatisticSamples* find(const std::string& name) const {
    const auto found = by_name_.find(name);
    return found == by_name_.end() ? nullptr : &found->second;
  }
  void clear() {
    for (auto& entry : by_name_) {
      entry.second.clear();
    }
  }

 private:
  std::map<std::string, StatisticSamples> by_name_;
};

}  // namespace nocvp
