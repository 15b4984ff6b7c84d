#include "hw/component/declared_statistics.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <tuple>
#include <utility>

namespace nocvp {
namespace {

std::multimap<std::string, DeclaredStatistic>& statistic_declarations() {
  static std::multimap<std::string, DeclaredStatistic> declarations;
  return declarations;
}

}  // namespace

// This runs before main, where nobody could catch an exception, so the checks come later.
DeclaredStatistic::DeclaredStatistic(StatisticKind given_kind, std::string given_name,
                                     std::string given_unit, std::string given_label)
    : kind(given_kind),
      name(std::move(given_name)),
      unit(std::move(given_unit)),
      label(std::move(given_label)) {
  statistic_declarations().emplace(name, *this);
}

// A constant in a header is declared once for each file that includes it.
std::vector<DeclaredStatistic> declared_statistics() {
  std::vector<DeclaredStatistic> statistics;
  for (const auto& [name, statistic] : statistic_declarations()) {
    if (name.empty() ||
        name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") != std::string::npos) {
      throw std::logic_error(fmt::format(
          "the statistic '{}' has a malformed name; use lower-case letters, digits and underscores",
          name));
    }
    if (statistics.empty() || statistics.back().name != name) {
      statistics.push_back(statistic);
    } else if (const DeclaredStatistic& first = statistics.back();
               std::tie(first.kind, first.unit, first.label) !=
               std::tie(statistic.kind, statistic.unit, statistic.label)) {
      throw std::logic_error(
          fmt::format("two different statistics are named '{}'; rename one of them", name));
    }
  }
  return statistics;
}

void StatisticSamples::add_to_bin(double sample) {
  if (!std::isfinite(sample)) {
    throw std::logic_error(fmt::format("a histogram got the sample {}; add finite ones", sample));
  }
  while (sample >= bin_width_ * kMostBins) {
    for (std::size_t bin = 1; bin < bins_.size(); ++bin) {
      bins_[bin / 2] += std::exchange(bins_[bin], 0);
    }
    bins_.resize((bins_.size() + 1) / 2);
    bin_width_ *= 2;
  }
  const auto bin = static_cast<std::size_t>(std::max(sample, 0.0) / bin_width_);
  bins_.resize(std::max(bins_.size(), bin + 1));
  ++bins_[bin];
}

}  // namespace nocvp
