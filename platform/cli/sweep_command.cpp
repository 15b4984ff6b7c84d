#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <set>

#include "platform/cli/command.h"
#include "platform/cli/run_report.h"
#include "platform/io/errors.h"
#include "platform/io/text.h"
#include "platform/tools/cosim/cosimulation.h"
#include "platform/tools/parts/optional_parts.h"
#include "platform/tools/report/page.h"
#include "platform/tools/sweep/rank_workers.h"
#include "platform/tools/sweep/sweep_tables.h"

namespace nocvp {
namespace {

struct SweepFlags : ConfigFlags {
  SweepFlags() {
    namespace po = boost::program_options;
    const auto key = [this](const char* flag, const char* name, const char* value) {
      return po::value<std::string>()->value_name(value)->notifier(
          [this, flag, name](const std::string& text) {
            keys.push_back({name, text, fmt::format("--{} {}", flag, text)});
          });
    };
    auto add = options.add_options();
    add("vary", po::value(&vary)->value_name("KEY=VALUES"),
        "give a key the values A,B,C or FIRST:LAST:STEP; several make a product");
    add("case", po::value(&cases)->value_name("MAP"),
        "add a case, such as '{name: deep, network.buffer_flits: 16}'");
    add("seeds", key("seeds", "sweep.seeds", "N"), "run each point with N seeds");
    add("precision", key("precision", "sweep.precision", "SHARE"),
        "add seeds until the 95% interval is within this share of the mean, such as 2%");
    add("saturation", po::bool_switch(&saturation), "search for the saturation rate of each point");
    add("jobs,j", po::value(&jobs)->value_name("N"),
        "runs at a time; by default one for each core, or for each rank under mpirun");
  }

  [[nodiscard]] SweepPlan plan(const Arguments& arguments) const {
    Config config = load(arguments);
    for (const auto& [name, text, where] : keys) {
      set_key(config, name, *read_yaml_argument(text, where));
    }
    config.sweep.saturation = config.sweep.saturation || saturation;
    return {config, vary, cases};
  }

  [[nodiscard]] unsigned processes(bool is_rank) const {
    if (cpu_set_t cores; jobs.empty()) {
      return is_rank || sched_getaffinity(0, sizeof cores, &cores) != 0 ? 1 : CPU_COUNT(&cores);
    }
    const std::uint64_t count = parse_whole(jobs).value_or(0);
    if (count < 1 || count > 1000) {
      throw InputError("-j " + jobs, "give a number from 1 to 1000");
    }
    return count;
  }

  std::vector<std::string> vary;
  std::vector<std::string> cases;
  std::vector<std::array<std::string, 3>> keys;
  std::string jobs;
  bool saturation = false;
};

// Runs the sweep, and returns false if it was interrupted. A terminal gets a progress line that
// updates in place, and a log gets a line every ten seconds.
bool run_with_progress(Sweep& sweep, Workers& workers, RunStore& store) {
  const bool is_terminal = isatty(STDERR_FILENO) != 0;
  const auto start = std::chrono::steady_clock::now();
  const double pause_seconds = is_terminal ? 0.25 : 10;
  double next_seconds = pause_seconds;
  const bool is_complete = sweep.run(workers, store, catch_interrupts(), [&] {
    const double seconds =
        std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    if (seconds < next_seconds) {
      return;
    }
    next_seconds = seconds + pause_seconds;
    const auto [simulated, reused, left] = sweep.progress();
    const auto rest = static_cast<std::uint64_t>(ratio(seconds * left, simulated).value_or(0));
    fmt::print(stderr, "{}{} of {:.0f} runs{}{}",
               is_terminal ? "\x1b[K" : "nocvp: ", simulated + reused,
               static_cast<double>(simulated + reused) + left,
               simulated == 0
                   ? ""
                   : fmt::format(", {}:{:02}:{:02} left", rest / 3600, rest / 60 % 60, rest % 60),
               is_terminal ? '\r' : '\n');
  });
  fmt::print(stderr, "{}", is_terminal ? "\x1b[K" : "");
  return is_complete;
}

void print_points(const Sweep& sweep) {
  constexpr std::size_t kMostListedPoints = 100;
  std::vector<std::string> metrics = sweep.plotted_metrics();
  if (metrics == std::vector<std::string>{"latency_mean"}) {
    metrics.emplace_back("throughput_accepted");
  }
  std::vector<std::vector<std::string>> table{sweep.plan().axes()};
  table[0].insert(table[0].end(), {"seeds", "status"});
  table[0].insert(table[0].end(), metrics.begin(), metrics.end());

  for (std::size_t index = 0; index < std::min(sweep.points().size(), kMostListedPoints); ++index) {
    const SweepPoint& point = sweep.points()[index];
    std::vector<std::string>& row = table.emplace_back(sweep.plan().axis_cells(point.cells));
    row.insert(row.end(),
               {std::to_string(point.trials.size() - point.open_trials), status_of(sweep, point)});
    for (const std::string& metric : metrics) {
      const auto [mean, half_width] = sweep.estimate_of(point, metric);
      const auto shown = [](double value, int digits) {
        return fmt::format(value >= 100 ? "{0:.0f}" : "{0:.{1}g}", value, digits);
      };
      row.push_back((mean ? shown(*mean, 4) : "-") +
                    (half_width ? " +- " + shown(*half_width, 2) : ""));
    }
  }
  print_table(table);
  fmt::print("{}\n", sweep.points().size() > kMostListedPoints ? "...\n" : "");
}

void warn_of_precision(const Sweep& sweep) {
  const double precision = sweep.plan().settings().precision;
  std::size_t wide = 0;
  for (const SweepPoint& point : sweep.points()) {
    const auto [mean, half_width] = sweep.estimate_of(point, sweep.main_metric());
    wide += precision > 0 && mean && half_width > precision * std::abs(*mean) ? 1 : 0;
  }
  if (wide != 0) {
    print_lines("warning: ",
                {fmt::format(
                    "{} points have not reached the precision; raise sweep.max_seeds or run.cycles",
                    wide)});
  }
}

// Warnings that differ only in their numbers are of one kind.
std::string kind_of_warning(std::string warning) {
  const auto is_digit = [](char letter) { return letter >= '0' && letter <= '9'; };
  warning.erase(std::remove_if(warning.begin(), warning.end(), is_digit), warning.end());
  return warning;
}

void report_warnings_of_runs(const Sweep& sweep) {
  constexpr std::size_t kMostShown = 5;
  std::size_t runs = 0;
  std::size_t warned_runs = 0;
  std::set<std::string> kinds;
  std::vector<std::string> lines;
  const auto note = [&](const RunRow& row) {
    ++runs;
    warned_runs += row.warnings.empty() ? 0 : 1;
    for (const std::string& warning : row.warnings) {
      if (lines.size() < kMostShown && kinds.insert(kind_of_warning(warning)).second) {
        lines.push_back(warning);
      }
    }
  };
  for (const SweepPoint& point : sweep.points()) {
    for (const Trial& trial : point.trials) {
      for (const auto& run : trial.runs) {
        note(run.second);
      }
    }
  }
  if (warned_runs != 0) {
    lines.insert(lines.begin(),
                 fmt::format("{} of {} runs had warnings, such as these; sweep.csv has them all",
                             warned_runs, runs));
    print_lines("warning: ", lines);
  }
}

// Returns whether every run crashed.
bool report_crashes(const Sweep& sweep) {
  std::size_t runs = 0;
  std::vector<std::string> crashes;
  for (const SweepPoint& point : sweep.points()) {
    for (const Trial& trial : point.trials) {
      runs += trial.runs.size();
      for (const auto& run : trial.runs) {
        crashes.insert(crashes.end(), run.second.status == RunRow::kCrashed ? 1 : 0,
                       run.second.reason);
      }
    }
  }
  if (crashes.empty()) {
    return false;
  }
  const bool are_all = crashes.size() == runs;
  print_lines(are_all ? "all " : "warning: ",
              {fmt::format("{} runs crashed, the first since {}; the same command tries them again",
                           crashes.size(), crashes[0])});
  return are_all;
}

int lead_sweep(const SweepFlags& flags, const Arguments& arguments, Workers& workers) {
  Sweep sweep(flags.plan(arguments));
  print_lines("warning: ", sweep.warnings());
  RunStore store(flags.out);
  const OutputFolder folder(flags.out, sweep.input_files());
  const bool is_complete = run_with_progress(sweep, workers, store);
  write_sweep_tables(folder, sweep, is_complete);
  write_gnuplot_files(folder, sweep);
  print_points(sweep);
  print_row("runs", fmt::format("{} simulated, {} kept from before", sweep.progress().simulated,
                                sweep.progress().reused));
  print_row("results", (folder.path() / "sweep.csv").string());
  if (can_write_reports()) {
    print_row("report", write_report(folder.path(), {}).string());
  }
  report_warnings_of_runs(sweep);
  warn_of_precision(sweep);
  const bool has_no_result = report_crashes(sweep);
  if (!is_complete) {
    print_lines("", {"interrupted; the same command does the runs that are missing"});
    return kExitInterrupted;
  }
  return has_no_result ? kExitSystemFailed : kExitSuccess;
}

}  // namespace

int sweep_command(const Command& command, const Arguments& arguments) {
  SweepFlags flags;
  if (!flags.parse(command, arguments)) {
    return kExitSuccess;
  }
  const std::unique_ptr<Ranks> ranks = join_ranks();
  LocalWorkers workers(flags.processes(ranks != nullptr), [&](Config config) {
    config.own_nodes = arguments.hardware.own_nodes;
    if (config.cosim.nodes != 0) {
      return cosimulate_quietly(config, arguments.hardware.attach);
    }
    Platform platform(std::move(config));
    if (arguments.hardware.attach) {
      arguments.hardware.attach(platform);
    }
    RunOptions options;
    options.writes_files = false;
    return platform.run(options);
  });
  if (!ranks) {
    return lead_sweep(flags, arguments, workers);
  }
  if (ranks->rank() != 0) {
    serve_rank_zero(*ranks, workers, catch_interrupts());
    return kExitSuccess;
  }
  RankWorkers all(*ranks, workers);
  return lead_sweep(flags, arguments, all);
}

}  // namespace nocvp
