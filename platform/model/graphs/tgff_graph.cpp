// Turns the graphs of a TGFF file into one WorkGraph, in cycles and bytes.

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "hw/util/random.h"
#include "platform/io/errors.h"
#include "platform/io/input_warnings.h"
#include "platform/io/text.h"
#include "platform/model/graphs/tgff_amounts.h"
#include "platform/model/graphs/tgff_file.h"
#include "platform/model/graphs/work_graph.h"

namespace nocvp {
namespace {

// Scales amounts to whole cycles or bytes, and remembers the one that rounding changes most.
class TgffScale {
 public:
  TgffScale(double factor, const char* key, const char* unit)
      : factor_(factor), key_(key), unit_(unit) {}

  std::uint64_t whole(double amount, const TgffFile::Task& task, const char* noun,
                      double most = 0x1p32) {
    const double exact = amount * factor_;
    if (exact > most) {
      throw InputError(task.where, "a {} of the task {} comes to over 2^{} {}; lower {}", noun,
                       task.name, std::ilogb(most), unit_, key_);
    }
    const std::uint64_t rounded = whole_part(exact + 0.5);
    const double error = exact == 0 ? 0 : std::abs(static_cast<double>(rounded) - exact) / exact;
    if (error > worst_error_) {
      worst_error_ = error;
      worst_where_ = task.where;
      worst_text_ = fmt::format(
          "the task {0} has a {1} of {2}, which rounds to {3} {4}; set {5} to the {4} in one unit "
          "of this file",
          task.name, noun, number_text(amount), rounded, unit_, key_);
    }
    return rounded;
  }

  void warn_of_rounding() const {
    if (!worst_text_.empty()) {
      InputWarnings::add(worst_where_, worst_text_);
    }
  }

 private:
  double factor_;
  const char* key_;
  const char* unit_;
  double worst_error_ = 0.05;  // A smaller relative error goes without a warning.
  std::string worst_where_;
  std::string worst_text_;
};

// The test has a tolerance, since a file gives a period to six digits: a third of 0.001 is
// 0.000333333.
bool is_multiple_of_period(double span, double period) {
  const double count = span / period;
  return std::abs(count - std::round(count)) <= 1e-5 * count;
}

// Without @HYPERPERIOD, the hyperperiod is the periods' least common multiple, or else the longest
// period.
double hyperperiod_of(const TgffFile& file) {
  constexpr unsigned kMostLongestPeriods = 1000;
  std::set<double> periods{0};
  for (const TgffFile::Task& task : file.tasks) {
    periods.insert(task.period);
  }
  periods.erase(0);
  if (file.hyperperiod != 0 || periods.empty()) {
    return file.hyperperiod;
  }
  for (unsigned count = 1; count <= kMostLongestPeriods; ++count) {
    const double span = count * *periods.rbegin();
    if (std::all_of(periods.begin(), periods.end(),
                    [&](double period) { return is_multiple_of_period(span, period); })) {
      return span;
    }
  }
  return *periods.rbegin();
}

void set_runs_per_iteration(const TgffFile& file, WorkGraph& graph) {
  const double hyperperiod = hyperperiod_of(file);
  bool has_warned = false;
  for (std::size_t index = 0; index < file.tasks.size(); ++index) {
    const TgffFile::Task& task = file.tasks[index];
    if (task.period == 0) {
      continue;
    }
    const bool fits = is_multiple_of_period(hyperperiod, task.period);
    const double count = hyperperiod / task.period;
    const double runs = std::max(fits ? std::round(count) : std::ceil(count), 1.0);
    if (runs > 0x1p32) {
      throw InputError(task.where,
                       "the task {} would run over 2^32 times in a hyperperiod; correct its PERIOD "
                       "or @HYPERPERIOD",
                       task.name);
    }
    graph.tasks[index].runs_per_iteration = whole_part(runs);
    if (!fits && !std::exchange(has_warned, true)) {
      InputWarnings::add(task.where,
                         fmt::format("the period {} does not divide the hyperperiod {}, so the "
                                     "task {} gets {} runs in each iteration",
                                     number_text(task.period), number_text(hyperperiod), task.name,
                                     number_text(runs)));
    }
  }
}

}  // namespace

WorkGraph read_tgff_graph(const std::filesystem::path& file, double cycles_per_unit,
                          double bytes_per_unit) {
  const TgffFile given = read_tgff_file(file);
  TgffAmounts times = TgffAmounts::times(given);
  TgffAmounts volumes = TgffAmounts::volumes(given, bytes_per_unit);
  TgffScale cycles(cycles_per_unit, "workload.tgff_cycles", "cycles");
  TgffScale bytes(bytes_per_unit, "workload.tgff_bytes", "bytes");
  WorkGraph graph;
  bool has_time = false;
  bool has_cycles = false;
  for (const TgffFile::Task& task : given.tasks) {
    WorkGraph::Task& ours = graph.tasks.emplace_back(WorkGraph::Task{task.name, task.where});
    const double time = times.of(task.type, task);
    ours.cycles = cycles.whole(time, task, "time");
    ours.period_cycles = cycles.whole(task.period, task, "period", 0x1p62);
    for (const TgffFile::Arc& arc : task.arcs) {
      ours.sends.push_back({arc.to, bytes.whole(volumes.of(arc.type, task), task, "volume")});
    }
    has_time = has_time || time > 0;
    has_cycles = has_cycles || ours.cycles > 0;
  }
  if (cycles_per_unit > 0 && times.has_table() && has_time && !has_cycles) {
    throw InputError(graph.tasks[0].where,
                     "every task's time rounds to 0 cycles; set workload.tgff_cycles to the "
                     "cycles in one unit of this file, such as 1e8 for seconds at 100 MHz");
  }
  cycles.warn_of_rounding();
  bytes.warn_of_rounding();
  set_runs_per_iteration(given, graph);
  return graph;
}

}  // namespace nocvp
