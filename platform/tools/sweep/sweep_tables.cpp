#include "platform/tools/sweep/sweep_tables.h"

#include <algorithm>
#include <set>

#include "platform/io/text.h"

namespace nocvp {
namespace {

std::string figure_cell(const Figure& figure) { return figure ? fmt::format("{}", *figure) : ""; }

// Returns the key columns of a CSV row, each followed by a comma. A run's row leaves out its
// point's seed and searched rate, since it has its own.
std::string key_cells(const Sweep& sweep, const std::vector<std::string>& cells, bool of_a_run) {
  std::string text;
  for (std::size_t index = 0; index < cells.size(); ++index) {
    const std::string& key = sweep.plan().columns()[index];
    if (!of_a_run ||
        (key != "seed" && (key != "traffic.rate" || !sweep.plan().settings().saturation))) {
      text += csv_cell(cells[index]) + ",";
    }
  }
  return text;
}

std::vector<std::string> metric_names(const Sweep& sweep) {
  std::vector<std::string> names(sweep.plan().settings().saturation ? 1 : 0, kSaturationRate);
  names.insert(names.end(), sweep.metrics().begin(), sweep.metrics().end());
  return names;
}

std::uint64_t done_seeds(const SweepPoint& point) {
  return point.trials.size() - point.open_trials;
}

void write_runs(OutputFile file, const Sweep& sweep) {
  const bool is_search = sweep.plan().settings().saturation;
  file << key_cells(sweep, sweep.plan().columns(), true) << (is_search ? "traffic.rate," : "")
       << "seed,status";
  for (const std::string& metric : sweep.metrics()) {
    file << ',' << csv_cell(metric);
  }
  file << ",reason\n";
  for (const SweepPoint& point : sweep.points()) {
    for (const Trial& trial : point.trials) {
      for (const auto& [rate, row] : trial.runs) {
        file << key_cells(sweep, point.cells, true) << (is_search ? figure_cell(rate) + "," : "")
             << trial.seed << ',' << row.status;
        for (const std::string& metric : sweep.metrics()) {
          file << ',' << figure_cell(row[metric]);
        }
        file << ',' << csv_cell(row.reason) << '\n';
      }
    }
  }
  file.close();
}

void write_means(OutputFile file, const Sweep& sweep) {
  const std::vector<std::string> metrics = metric_names(sweep);
  file << key_cells(sweep, sweep.plan().columns(), false) << "seeds,status";
  for (const std::string& name : metrics) {
    file << ',' << csv_cell(name) << ',' << csv_cell(name + "_ci95");
  }
  for (const SweepPoint& point : sweep.points()) {
    file << '\n'
         << key_cells(sweep, point.cells, false) << done_seeds(point) << ','
         << status_of(sweep, point);
    for (const std::string& name : metrics) {
      const auto [mean, half_width] = sweep.estimate_of(point, name);
      file << ',' << figure_cell(mean) << ',' << figure_cell(half_width);
    }
  }
  file << '\n';
  file.close();
}

// Returns the first kMostPoints points for the report, which could not show more.
Json points_json(const Sweep& sweep) {
  constexpr std::size_t kMostPoints = 10000;
  const std::vector<std::string> metrics = metric_names(sweep);
  Json points = Json::array();
  for (std::size_t index = 0; index < std::min(sweep.points().size(), kMostPoints); ++index) {
    const SweepPoint& point = sweep.points()[index];
    Json& json = points.emplace_back(Json{{"cells", sweep.plan().axis_cells(point.cells)},
                                          {"seeds", done_seeds(point)},
                                          {"status", status_of(sweep, point)}});
    for (const std::string& name : metrics) {
      const auto [mean, half_width] = sweep.estimate_of(point, name);
      json["means"].push_back(or_null(mean));
      json["ci95"].push_back(or_null(half_width));
    }
  }
  return points;
}

void write_description(OutputFile file, const Sweep& sweep, bool is_complete) {
  Json labels;
  for (const std::string& name : metric_names(sweep)) {
    labels[name] = label_of(name);
  }
  file << json_text({{"format", kSweepFormat},
                     {"complete", is_complete},
                     {"title", sweep.plan().settings().title},
                     {"axes", sweep.plan().axes()},
                     {"x", x_axis_of(sweep)},
                     {"y", sweep.main_metric()},
                     {"plotted", sweep.plotted_metrics()},
                     {"y_label", y_label_of(sweep)},
                     {"metrics", labels},
                     {"all_points", sweep.points().size()},
                     {"points", points_json(sweep)},
                     {"config", config_as_json(sweep.plan().base())}})
       << '\n';
  file.close();
}

}  // namespace

std::string status_of(const Sweep& sweep, const SweepPoint& point) {
  std::set<std::string> statuses;
  for (const Trial& trial : point.trials) {
    for (const auto& entry : trial.runs) {
      // A search for the saturation rate is meant to saturate the network, so that counts as ok.
      const bool is_meant =
          sweep.plan().settings().saturation && entry.second.status == "saturated";
      statuses.insert(is_meant ? "ok" : entry.second.status);
    }
  }
  if (point.open_trials != 0) {
    statuses.insert("interrupted");
  }
  return fmt::format("{}", fmt::join(statuses, "+"));
}

std::string x_axis_of(const Sweep& sweep) {
  const std::vector<std::string> axes = sweep.plan().axes();
  if (!sweep.plan().settings().x.empty() || axes.empty()) {
    return sweep.plan().settings().x;
  }
  return std::count(axes.begin(), axes.end(), "traffic.rate") != 0 ? "traffic.rate" : axes.back();
}

std::string y_label_of(const Sweep& sweep) {
  std::vector<std::string> labels;
  for (const std::string& metric : sweep.plotted_metrics()) {
    std::string label = label_of(metric);
    if (sweep.plotted_metrics().size() > 1 && metric.find('.') != std::string::npos) {
      label.resize(label.rfind(" of "));
    }
    if (std::count(labels.begin(), labels.end(), label) == 0) {
      labels.push_back(label);
    }
  }
  return fmt::format("{}", fmt::join(labels, ", "));
}

std::string label_of(const std::string& key_or_metric) {
  if (const std::optional<std::size_t> metric = find_metric(key_or_metric)) {
    return sweep_metrics()[*metric].label;
  }
  const std::size_t dot = key_or_metric.find('.');
  for (const ClassMetric& metric : class_metrics()) {
    if (dot != std::string::npos && key_or_metric.substr(dot + 1) == metric.name) {
      return fmt::format("{} of {}", metric.label, key_or_metric.substr(0, dot));
    }
  }
  return key_or_metric == kSaturationRate ? "Saturation rate (flits per node and cycle)"
                                          : key_or_metric;
}

void write_sweep_tables(const OutputFolder& folder, const Sweep& sweep, bool is_complete) {
  write_runs(folder.create("sweep.csv"), sweep);
  write_means(folder.create("sweep-means.csv"), sweep);
  write_description(folder.create("sweep.json"), sweep, is_complete);
}

}  // namespace nocvp
