#include <fmt/format.h>
#include <unistd.h>

#include <csignal>
#include <iostream>
#include <utility>

#include "platform/cli/command.h"
#include "platform/cli/run_report.h"
#include "platform/io/errors.h"
#include "platform/io/plain_text.h"
#include "platform/io/text.h"
#include "platform/observe/debug/gdb_script.h"
#include "platform/tools/verify/verification.h"

namespace nocvp {
namespace {

// A progress line on the terminal, which is erased to make way for other output.
class ProgressLine {
 public:
  explicit ProgressLine(const RunPlan& plan)
      : end_(plan.trace ? plan.trace->end : plan.window().to) {}

  void show(Cycle now) {
    const std::string share = figure_text(ratio(raw(now), raw(end_)), 0, 100);
    fmt::print(stderr, "\x1b[Kcycle {}{}\r", raw(now),
               now < end_ && end_ != kNever ? " (" + share + "%)" : "");
    shown_ = true;
  }

  void clear() {
    if (std::exchange(shown_, false)) {
      fmt::print(stderr, "\x1b[K");
    }
  }

 private:
  Cycle end_;
  bool shown_ = false;
};

std::uint16_t read_port(const std::string& text) {
  const std::optional<std::uint64_t> port = parse_whole(text);
  if (!port || *port > 65535) {
    throw InputError("--gdb " + text, "this is not a port; give a number from 0 to 65535");
  }
  return *port;
}

void announce_gdb(const std::filesystem::path& folder, std::uint16_t port) {
  print_lines(
      "", {"waiting for GDB: gdb-multiarch -x " + shell_word((folder / kGdbScriptName).string()),
           fmt::format("that script ends with 'target remote 127.0.0.1:{}'", port)});
}

int exit_status(RunStatus status) {
  if (status == RunStatus::kOk || status == RunStatus::kSaturated) {
    return kExitSuccess;
  }
  return status == RunStatus::kInterrupted ? kExitInterrupted : kExitSystemFailed;
}

}  // namespace

int run_command(const Command& command, const Arguments& arguments) {
  namespace po = boost::program_options;
  ConfigFlags flags;
  RunOptions options;
  auto add = flags.options.add_options();
  add("vcd", po::bool_switch(&options.waves), "write waves.vcd and waves.gtkw");
  add("flits", po::bool_switch(&options.flits), "write flits.csv and packets.csv");
  add("record", po::bool_switch(&options.record),
      "write recording.csv, to replay as traffic.trace");
  add("profile", po::bool_switch(&options.profile), "write profile.csv and pe-N.callgrind");
  add("instructions", po::bool_switch(&options.instructions),
      "write instructions.csv, for waves.nodes and its cycles");
  add("gdb", po::value<std::string>()->value_name("PORT")->notifier([&](const std::string& port) {
    options.gdb_port = read_port(port);
  }),
      "wait for GDB on this port of the loopback address; 0 takes a free one");
  if (!flags.parse(command, arguments)) {
    return kExitSuccess;
  }
  options.out = flags.out;

  Config config = flags.load(arguments);
  if (is_block_replay(config)) {
    leave_out_hardware(arguments.hardware);
    return replay_block_command(config, options.out);
  }
  // GDB's replays need one thread and a fixed order of steps. Neither changes a result.
  if (options.gdb_port) {
    config.run.threads = 1;
    config.run.shuffle_steps = false;
  }
  Platform platform(std::move(config));
  if (arguments.hardware.attach) {
    arguments.hardware.attach(platform);
  }
  const RunPlan& plan = platform.plan();
  print_lines("warning: ", plan.warnings);
  if (plan.config.cosim.nodes != 0) {
    print_lines("warning: ", {"this runs one chip alone; `nocvp cosim` runs the cosim section"});
  }
  options.interrupt = &catch_interrupts();
  options.awaits_gdb = [&](std::uint16_t port) { announce_gdb(options.out, port); };
  ProgressLine progress(plan);
  if (isatty(STDERR_FILENO) != 0) {
    options.progress = [&](Cycle now) { progress.show(now); };
  }
  options.console = [&](const std::string& lines) {
    progress.clear();
    std::cout << lines << std::flush;
  };
  // A reader that leaves early, as `head` does, must not cost the run its files.
  const auto on_closed_pipe = std::signal(SIGPIPE, SIG_IGN);
  const RunResult result = platform.run(options);
  static_cast<void>(std::signal(SIGPIPE, on_closed_pipe));
  progress.clear();
  print_run_report(plan, options, result);
  std::cout << std::flush;
  print_lines("warning: ", result.warnings);
  print_lines("", result.outcome.reasons);
  return exit_status(result.outcome.status);
}

}  // namespace nocvp
