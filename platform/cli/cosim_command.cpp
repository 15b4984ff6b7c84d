#include <unistd.h>

#include "platform/cli/command.h"
#include "platform/cli/run_report.h"
#include "platform/io/json_file.h"
#include "platform/io/output_folder.h"
#include "platform/run/rehearsal.h"
#include "platform/tools/cosim/cosimulation.h"
#include "platform/tools/cosim/mpi_launch.h"
#include "platform/tools/parts/optional_parts.h"

namespace nocvp {
namespace {

void run_process(const Scenario& scenario, ChipGroup& own, RunOptions options, Ranks* ranks) {
  const std::atomic<bool>& interrupt = catch_interrupts();
  if (ranks != nullptr) {
    ranks->interrupt = &interrupt;
  }
  own.open(options);
  options.interrupt = &interrupt;
  if (isatty(STDERR_FILENO) != 0) {
    options.progress = [&, shown = std::uint64_t{0}](Cycle nanoseconds) mutable {
      const std::uint64_t percent = 100 * raw(nanoseconds) / scenario.duration_ns;
      if (std::exchange(shown, percent) != percent) {
        fmt::print(stderr, "\x1b[K{}\r", percent < 100 ? fmt::format("{}%", percent) : "");
      }
    };
  }
  if (ranks == nullptr || ranks->rank() == 0) {
    ChipProcesses chips(own, ranks, interrupt);
    lead_cosimulation(scenario, chips, options);
  } else {
    serve_first_process(own, *ranks, interrupt);
  }
  // Skip MPI's orderly end after an interrupt, since it would wait for a process that is dead.
  if (ranks != nullptr && interrupt) {
    _exit(kExitInterrupted);
  }
}

// Runs all processes of the co-simulation. The output folder stays as it was if the user's hardware
// does not fit a chip. The returned lock holds the folder.
FolderLock run_all_processes(const Scenario& scenario, const RunOptions& options,
                             const Arguments& arguments) {
  const ChipGroup::Attach& attach = arguments.hardware.attach;
  FolderLock lock(options.out);
  const auto take_folder = [&] {
    make_output_folder(options.out);
    lock = FolderLock(options.out);
    clear_cosim_folder(scenario, options.out);
  };
  if (scenario.processes == 1) {
    ChipGroup own(scenario, scenario.chips_of(0), attach);
    take_folder();
    run_process(scenario, own, options, nullptr);
    return lock;
  }
  for (unsigned process = 0; attach && process < scenario.processes; ++process) {
    rehearse([&] { const ChipGroup tried(scenario, scenario.chips_of(process), attach); });
  }
  take_folder();
  run_under_mpi(scenario, arguments.words, catch_interrupts());
  return lock;
}

void print_cosim_report(const Json& result, const std::filesystem::path& folder) {
  constexpr std::size_t kMostListedNodes = 20;
  print_row("status", result["status"]);
  print_row("time", fmt::format("{:g} ms", result["nanoseconds"].get<double>() / 1e6));
  std::vector<std::vector<std::string>> table{
      {"node", "kind", "sent", "received", "lost on channel", "lost in VNI", "latency, us"}};
  for (const Json& node : result["nodes"]) {
    if (table.size() <= kMostListedNodes &&
        (node["kind"] == "chip" || node["id"] == 0 || result["nodes"].size() <= kMostListedNodes)) {
      const auto count = [&](const char* name) {
        return node[name].is_null() ? "-" : node[name].dump();
      };
      const Json& latency = node["latency_mean_ns"];
      table.push_back(
          {count("id"), node["kind"], count("sent"), count("received"), count("lost_on_channel"),
           count("lost_in_vni"),
           figure_text(latency.is_number() ? Figure(latency.get<double>()) : std::nullopt, 1,
                       1e-3)});
    }
  }
  print_table(table);
  const Json& host = result["host"];
  print_row(
      "sync",
      fmt::format(
          "{} steps, {} messages; waited {:.2f} s for the network and {:.2f} s for other chips",
          result["sync"]["steps"].dump(), host["messages"].dump(),
          host["seconds_waiting_for_network"].get<double>(),
          host["seconds_waiting_for_chips"].get<double>()));
  if (const Json& cosim = result["config"]["cosim"]; cosim["sync"] == "asymmetric") {
    print_row("delayed",
              fmt::format("{} frames, by up to {} ns; the bound is {} ns",
                          result["sync"]["delayed_frames"].dump(),
                          result["sync"]["longest_delay_ns"].dump(), cosim["grant_ns"].dump()));
  }
  print_row("results", (folder / "nodes.csv").string());
}

std::vector<std::string> warnings_of(const Json& result) {
  std::vector<std::string> warnings;
  if (const Json& starts = result["sync"]["shared_starts"]; starts != 0) {
    warnings.push_back(fmt::format(
        "{} times, delayed frames of several chips entered the network together, where they may "
        "collide; lower cosim.grant_ns, or set cosim.sync to symmetric",
        starts.dump()));
  }
  std::uint64_t refused = 0;
  for (const Json& node : result["nodes"]) {
    refused += node["refused_by_mac"].is_number() ? node["refused_by_mac"].get<std::uint64_t>() : 0;
  }
  if (refused != 0) {
    warnings.push_back(
        fmt::format("the MAC refused {} frames; send 14 to 2,310 bytes in each", refused));
  }
  return warnings;
}

}  // namespace

int cosim_command(const Command& command, const Arguments& arguments) {
  namespace po = boost::program_options;
  ConfigFlags flags;
  RunOptions options;
  flags.options.add_options()("vcd", po::bool_switch(&options.waves), "write each chip's waveform")(
      "flits", po::bool_switch(&options.flits), "write each chip's flit trace");
  if (!flags.parse(command, arguments)) {
    return kExitSuccess;
  }
  options.out = flags.out;
  Scenario scenario = plan_scenario(flags.load(arguments));
  if (is_one_of_several_ranks()) {
    shield_from_mpirun();
    std::unique_ptr<Ranks> ranks = join_ranks();
    scenario.processes = ranks->count();
    catch_interrupts();
    try {
      ChipGroup own(scenario, scenario.chips_of(ranks->rank()), arguments.hardware.attach);
      run_process(scenario, own, options, ranks.get());
    } catch (...) {
      leave_mpi_job();
    }
    return kExitSuccess;
  }
  print_lines("warning: ", scenario.warnings);
  network_program(scenario);
  const FolderLock lock = run_all_processes(scenario, options, arguments);
  if (std::error_code error; !std::filesystem::exists(options.out / "cosim.json", error)) {
    throw HostError(fmt::format(
        "process 0, with the nodes {}, died or did not start; {} keeps what was written",
        fmt::join(scenario.chips_of(0), ", "), flags.out));
  }
  const Json result = read_result_json(options.out / "cosim.json", kCosimFormat);
  print_cosim_report(result, options.out);
  static_cast<void>(std::fflush(stdout));
  print_lines("warning: ", warnings_of(result));
  print_lines("", result["reasons"]);
  const std::map<std::string, int> exits{{"ok", kExitSuccess},
                                         {"saturated", kExitSuccess},
                                         {"interrupted", kExitInterrupted},
                                         {"crashed", kExitHostFailure}};
  return exits.count(result["status"]) != 0 ? exits.at(result["status"]) : kExitSystemFailed;
}

}  // namespace nocvp
