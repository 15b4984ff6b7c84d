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
    return figures.at(find_metric(metric).value_or(figures.size()));
  }

  std::string status;
  std::string reason;
  std::vector<Figure> figures;  // in the order of sweep_metrics()
};

}  // namespace nocvp
