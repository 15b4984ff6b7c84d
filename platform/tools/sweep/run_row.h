#pragma once

#include <array>
#include <functional>
#include <optional>
#include <string>

#include "platform/config/values.h"
#include "platform/run/platform.h"

namespace nocvp {

struct SweepMetric {
  const char* name;
  const char* label;
  std::function<Figure(const RunResult& result)> read;
};

// Lists nocvp's own metrics, and then the statistics that components have declared.
const std::vector<SweepMetric>& sweep_metrics();
std::optional<std::size_t> find_metric(const std::string& name);

// Lists the metrics of one message class. A sweep names them CLASS.METRIC.
struct ClassMetric {
  const char* name;
  const char* label;
  Figure (*read)(const ClassMetrics& metrics);
};
const std::vector<ClassMetric>& class_metrics();

// What a sweep keeps of a run.
struct RunRow {
  static constexpr const char* kCrashed = "crashed";

  static RunRow of(const RunResult& result);
  static RunRow crashed(const std::string& reason);
  // Reads a row back. Returns nothing unless the text came from text() of this version of nocvp.
  static std::optional<RunRow> parse(std::string_view text);

  // Returns the row as one line of text.
  [[nodiscard]] std::string text() const;
  [[nodiscard]] Figure operator[](const std::string& metric) const {
    if (metric.find('.') == std::string::npos) {
      return figures.at(find_metric(metric).value_or(figures.size()));
    }
    const auto found = by_class.find(metric);
    return found == by_class.end() ? std::nullopt : Figure(found->second);
  }

  std::string status;
  std::string reason;                        // why the run failed, and then its warnings
  std::vector<Figure> figures;               // in the order of sweep_metrics()
  std::map<std::string, double> by_class{};  // by CLASS.METRIC
  std::vector<std::string> warnings{};
};

}  // namespace nocvp
