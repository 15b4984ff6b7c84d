#include "platform/tools/sweep/sweep.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "platform/io/errors.h"
#include "platform/io/text.h"
#include "platform/plan/tiles/host_plan.h"
#include "platform/tools/cosim/cosimulation.h"

namespace nocvp {
namespace {

// The search for the saturation rate halves its range until the range is this share of its upper
// end.
constexpr double kSearchPrecision = 0.01;
constexpr double kLowestRate = 1e-4;
constexpr double kUsualSearchRuns = 10;
// sweep.precision needs at least three seeds, since two samples can agree by chance.
constexpr std::size_t kFewestSeedsForPrecision = 3;

// Tells whether a run accepted 98% of its offered load. With faults, dropped packets are not held
// against it, since they are lost at any rate.
bool is_sustained(const RunRow& row, bool has_faults) {
  const double lost =
      has_faults ? ratio(row["packets_dropped"].value_or(0), row["packets_offered"].value_or(0))
                       .value_or(0)
                 : 0;
  return row.status == "ok" && row["throughput_accepted"].value_or(0) >=
                                   (0.98 - lost) * row["throughput_offered"].value_or(0);
}

void check_host_of_point(RunPlan& run) {
  run.host->refuse_standard_input("the runs of a sweep");
  if (!run.config.host.folder.empty() && !run.pe_nodes.empty()) {
    run.warnings.push_back(run.config.where("pe.host_files") +
                           ": runs that share this folder go side by side, so none should write a "
                           "file that another one uses; pe.arguments can give each its own name");
  }
}

}  // namespace

Sweep::Sweep(SweepPlan plan) : plan_(std::move(plan)), points_(plan_.points()) {
  const SweepConfig& settings = plan_.settings();
  for (const SweepMetric& metric : sweep_metrics()) {
    metrics_.emplace_back(metric.name);
  }
  // Read the values of all points before planning any, since those checks are quick.
  for (std::size_t index = 0; index < points_.size(); ++index) {
    points_[index].cells = plan_.cells_of(index);
  }
  for (std::size_t index = 0; index < points_.size(); ++index) {
    check_point(index);
    for (unsigned seed = 0; seed < settings.seeds; ++seed) {
      add_trial(index);
    }
  }
  choose_plotted_metrics();
  const std::vector<std::string> axes = plan_.axes();
  if (!settings.x.empty() && std::count(axes.begin(), axes.end(), settings.x) == 0 &&
      !has_metric(settings.x)) {
    throw InputError(plan_.base().where("sweep.x"),
                     "{} is neither varied nor a metric; name one, or leave the key out",
                     in_quotes(settings.x));
  }
}

void Sweep::check_point(std::size_t index) {
  SweepPoint& point = points_[index];
  RunPlan run;
  try {
    run.config = plan_.config_of(index);
    if (run.config.cosim.nodes == 0) {
      run = plan_run(run.config);
      check_host_of_point(run);
    } else {
      const Scenario scenario = plan_scenario(run.config);
      run.input_files = scenario.input_files;
      run.input_files.push_back(network_program(scenario));
      run.warnings = scenario.warnings;
    }
  } catch (const InputError& error) {
    std::vector<std::string> values;
    for (std::size_t column = 0; column < point.cells.size(); ++column) {
      values.push_back(plan_.columns()[column] + " = " + point.cells[column]);
    }
    throw InputError(fmt::format("the point ({})", fmt::join(values, ", ")), "{}", error.what());
  }
  if (plan_.settings().saturation && (!run.traffic.is_synthetic() || run.runs_to_an_end())) {
    throw InputError(plan_.base().where("sweep.saturation"),
                     "the search needs synthetic traffic alone; leave out firmware and traces");
  }
  if (plan_.settings().saturation &&
      !run.traffic.any(std::mem_fn(&ClassTraffic::follows_traffic_rate))) {
    throw InputError(plan_.base().where("sweep.saturation"),
                     "the search varies traffic.rate, which no {} uses; leave their rates {}",
                     run.classes.empty() ? "flow of traffic.table" : "class",
                     run.classes.empty() ? "empty" : "out");
  }
  if (plan_.settings().saturation && run.traffic.any([](const ClassTraffic& each) {
        return each.follows_traffic_rate && each.config->traffic.outstanding != 0;
      })) {
    throw InputError(plan_.base().where("sweep.saturation"),
                     "a source with a bound on its outstanding packets pauses, and never saturates "
                     "the network; leave `outstanding` out, or plot throughput_accepted");
  }
  point.has_faults = run.faults.links_can_fail();
  for (const std::filesystem::path& file : run.input_files) {
    if (!file.empty() && file != run.config.file) {
      point.files.push_back(std::filesystem::absolute(file));
    }
  }
  point.digest = digests_.of({"/proc/self/exe"}) + digests_.of(point.files);
  if (!run.config.host.folder.empty()) {
    point.digest += digests_.of_folder(run.config.host.folder);
  }
  point.first_seed = run.config.seed;
  constexpr std::size_t kMostWarnings = 20;
  for (const std::string& warning : run.warnings) {
    if (warnings_.size() < kMostWarnings &&
        std::count(warnings_.begin(), warnings_.end(), warning) == 0) {
      warnings_.push_back(warning);
    }
  }
  note_metrics(run);
}

// The first point decides which metric is plotted if sweep.y does not.
void Sweep::note_metrics(const RunPlan& run) {
  for (const MessageClass& each : run.classes) {
    for (const ClassMetric& metric : class_metrics()) {
      if (const std::string name = each.name + "." + metric.name; !has_metric(name)) {
        metrics_.push_back(name);
      }
    }
  }
  if (plotted_metrics_.empty()) {
    const bool has_work = !run.pe_nodes.empty() || !run.speeds.empty() || run.traffic.has_batches();
    const char* const of_runs = has_work ? "cycles" : "latency_mean";
    const char* const of_points = run.config.cosim.nodes != 0 ? "frame_loss" : of_runs;
    plotted_metrics_ = {plan_.settings().saturation ? kSaturationRate : of_points};
  }
}

void Sweep::choose_plotted_metrics() {
  const std::string& given = plan_.settings().y;
  if (given == "auto") {
    return;
  }
  const std::string usual = main_metric();
  plotted_metrics_ = words_of(lower_case(given), ", ");
  plotted_metrics_.resize(std::max<std::size_t>(plotted_metrics_.size(), 1));
  for (const std::string& name : plotted_metrics_) {
    if (name != usual && !has_metric(name)) {
      throw InputError(plan_.base().where("sweep.y"), "{} is no metric; use one of {}",
                       in_quotes(name), fmt::join(metrics_, ", "));
    }
  }
}

void Sweep::add_trial(std::size_t index) {
  SweepPoint& point = points_[index];
  waiting_.push_back({index, point.trials.size(), plan_.settings().saturation ? 0.5 : 0, ""});
  point.trials.push_back({point.first_seed + point.trials.size(), {}});
  ++point.open_trials;
  progress_.left += plan_.settings().saturation ? kUsualSearchRuns : 1;
}

bool Sweep::run(Workers& workers, RunStore& store, const std::atomic<bool>& interrupt,
                const std::function<void()>& on_progress) {
  constexpr int kLookMs = 200;
  for (std::uint64_t next_id = 0; !interrupt && !(waiting_.empty() && under_way_.empty());) {
    if (!waiting_.empty() && workers.has_room()) {
      Ticket ticket = std::move(waiting_.front());
      waiting_.pop_front();
      const SweepPoint& point = points_[ticket.point];
      Config config = plan_.config_of(ticket.point);
      config.seed = point.trials[ticket.trial].seed;
      config.traffic.rate = plan_.settings().saturation ? ticket.rate : config.traffic.rate;
      const Job job{next_id++, config_as_json(config), point.files};
      ticket.digest = digest_of(point.digest + json_text(job.config));
      if (const std::optional<RunRow> kept = store.find(ticket.digest)) {
        ++progress_.reused;
        record(ticket, *kept);
      } else {
        workers.start(job);
        under_way_.emplace(job.id, std::move(ticket));
      }
      continue;
    }
    for (const DoneJob& job : workers.collect(kLookMs)) {
      const Ticket ticket = std::move(under_way_.extract(job.id).mapped());
      digests_.require_unchanged(points_[ticket.point].files);
      // A crash may have been the host's doing, so the next sweep tries again.
      if (job.row.status != RunRow::kCrashed) {
        store.add(ticket.digest, job.row);
      }
      ++progress_.simulated;
      record(ticket, job.row);
    }
    on_progress();
  }
  return waiting_.empty() && under_way_.empty();
}

void Sweep::record(const Ticket& ticket, const RunRow& row) {
  SweepPoint& point = points_[ticket.point];
  Trial& trial = point.trials[ticket.trial];
  trial.runs[ticket.rate] = row;
  progress_.left -= 1;
  if (plan_.settings().saturation) {
    (is_sustained(row, point.has_faults) ? trial.sustained_rate : trial.excessive_rate) =
        ticket.rate;
    const double range = trial.excessive_rate - trial.sustained_rate;
    if (range > kSearchPrecision * trial.excessive_rate && trial.excessive_rate > kLowestRate &&
        trial.sustained_rate < 1 && row.status != RunRow::kCrashed) {
      waiting_.push_front(
          {ticket.point, ticket.trial, std::min(trial.sustained_rate + range / 2, 1.0), ""});
      return;
    }
    progress_.left -= kUsualSearchRuns - static_cast<double>(trial.runs.size());
  }
  trial.is_done = true;
  if (--point.open_trials == 0 && needs_more_seeds(point)) {
    add_trial(ticket.point);
  }
}

bool Sweep::needs_more_seeds(const SweepPoint& point) const {
  const SweepConfig& settings = plan_.settings();
  if (settings.precision == 0 || point.trials.size() >= settings.max_seeds) {
    return false;
  }
  const auto [mean, half_width] = estimate_of(point, main_metric());
  return mean && (point.trials.size() < kFewestSeedsForPrecision ||
                  half_width > settings.precision * std::abs(*mean));
}

Estimate Sweep::estimate_of(const SweepPoint& point, const std::string& metric) const {
  std::vector<Figure> samples;
  for (const Trial& trial : point.trials) {
    const auto run = trial.runs.find(trial.sustained_rate);
    const bool has_crashed =
        std::any_of(trial.runs.begin(), trial.runs.end(),
                    [](const auto& each) { return each.second.status == RunRow::kCrashed; });
    if (trial.is_done && (has_crashed || run == trial.runs.end())) {
      return {};
    }
    if (trial.is_done) {
      samples.push_back(metric == kSaturationRate ? trial.sustained_rate : run->second[metric]);
    }
  }
  return estimate(samples);
}

SweepProgress Sweep::progress() const {
  return {progress_.simulated, progress_.reused,
          std::max(progress_.left, static_cast<double>(waiting_.size() + under_way_.size()))};
}

std::vector<std::filesystem::path> Sweep::input_files() const {
  std::set<std::filesystem::path> files{plan_.base().file};
  for (const SweepPoint& point : points_) {
    files.insert(point.files.begin(), point.files.end());
  }
  return {files.begin(), files.end()};
}

}  // namespace nocvp
