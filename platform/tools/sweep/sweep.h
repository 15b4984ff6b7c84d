#pragma once

#include <atomic>
#include <deque>
#include <functional>
#include <map>

#include "platform/tools/sweep/confidence.h"
#include "platform/tools/sweep/run_store.h"
#include "platform/tools/sweep/sweep_plan.h"
#include "platform/tools/sweep/workers.h"

namespace nocvp {

inline constexpr const char* kSaturationRate = "saturation_rate";

// The runs of one point with one seed: a single one, or those of a search for the saturation rate.
struct Trial {
  std::uint64_t seed = 0;
  std::map<double, RunRow> runs;  // by rate; a single run has the rate 0
  double sustained_rate = 0;
  double excessive_rate = 2;
  bool is_done = false;
};

struct SweepPoint {
  bool has_faults = false;
  std::vector<std::string> cells;
  std::vector<std::filesystem::path> files;
  std::string digest;  // a hash of those files and of the program
  std::uint64_t first_seed = 0;
  std::vector<Trial> trials;
  std::size_t open_trials = 0;
};

struct SweepProgress {
  std::uint64_t simulated = 0;
  std::uint64_t reused = 0;
  double left = 0;  // runs still to do; a guess where runs depend on earlier ones
};

// Decides which runs a sweep needs. That depends only on the results of earlier runs, and never on
// their order.
class Sweep {
 public:
  // Checks every point, and throws an InputError for the first that could not run.
  explicit Sweep(SweepPlan plan);

  // Does the runs that `store` does not hold yet. Returns false if it was interrupted.
  bool run(Workers& workers, RunStore& store, const std::atomic<bool>& interrupt,
           const std::function<void()>& on_progress);

  [[nodiscard]] const SweepPlan& plan() const { return plan_; }
  [[nodiscard]] const std::vector<SweepPoint>& points() const { return points_; }
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }
  [[nodiscard]] std::vector<std::filesystem::path> input_files() const;
  [[nodiscard]] SweepProgress progress() const;
  // Lists the names of a run's metrics, with those of each class that any point has.
  [[nodiscard]] const std::vector<std::string>& metrics() const { return metrics_; }
  [[nodiscard]] bool has_metric(const std::string& name) const {
    return std::count(metrics_.begin(), metrics_.end(), name) != 0;
  }
  // Returns the metrics that the curves plot, and the first of them, to which sweep.precision
  // applies.
  [[nodiscard]] const std::vector<std::string>& plotted_metrics() const { return plotted_metrics_; }
  [[nodiscard]] const std::string& main_metric() const { return plotted_metrics_.front(); }
  // Estimates a metric over a point's finished trials. In a search for the saturation rate, a trial
  // counts with its run at the highest sustained rate.
  [[nodiscard]] Estimate estimate_of(const SweepPoint& point, const std::string& metric) const;

 private:
  struct Ticket {
    std::size_t point;
    std::size_t trial;
    double rate;
    std::string digest;
  };

  void check_point(std::size_t index);
  void note_metrics(const RunPlan& run);
  void choose_plotted_metrics();
  void add_trial(std::size_t index);
  void record(const Ticket& ticket, const RunRow& row);
  [[nodiscard]] bool needs_more_seeds(const SweepPoint& point) const;

  SweepPlan plan_;
  std::vector<std::string> metrics_;
  std::vector<std::string> plotted_metrics_;
  FileDigests digests_;
  std::vector<SweepPoint> points_;
  std::vector<std::string> warnings_;
  std::deque<Ticket> waiting_;
  std::map<std::uint64_t, Ticket> under_way_;
  SweepProgress progress_;
};

}  // namespace nocvp
