#include "platform/cli/command_line.h"

#include <fmt/format.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <cstring>

#include "platform/cli/command.h"
#include "platform/io/errors.h"
#include "platform/io/standard_descriptors.h"
#include "platform/io/text.h"
#include "platform/run/plain_reports.h"

namespace nocvp {
namespace {

constexpr std::array<Command, 10> kCommands{{
    {"run",
     "[CONFIG] [--firmware [PES=]ELF]... [--set KEY=VALUE]... [--out DIR] [--vcd] [--flits]\n      "
     "      [--profile] [--instructions] [--gdb PORT] [--record]",
     "Simulate a chip", run_command},
    {"check", "[CONFIG] [--set KEY=VALUE]... [--out DIR]",
     "Show that a configuration is valid, reaches every pair and cannot deadlock", check_command},
    {"sweep",
     "[CONFIG] [--vary KEY=A,B,C | KEY=FIRST:LAST:STEP]... [--case MAP]... [--seeds N] [-j N]\n    "
     "          [--precision SHARE] [--saturation] [--set KEY=VALUE]... [--out DIR]",
     "Run many points, on one machine or under mpirun", sweep_command},
    {"verify", "CONFIG [--set KEY=VALUE]... [--out DIR] [-j N]",
     "Explore every reachable state within bounds", verify_command},
    {"cosim", "CONFIG [--set KEY=VALUE]... [--out DIR] [--vcd] [--flits]",
     "Simulate chips in a wireless network", cosim_command},
    {"report", "DIR [--title TEXT] [--from CYCLE]", "Write DIR/report.html for a run or a sweep",
     report_command},
    {"trace", "DIR [--packet ID]", "Statistics from a flit trace, or one packet's journey",
     trace_command},
    {"diff", "DIR|CSV DIR|CSV [--tolerance CYCLES]",
     "Compare the timing of two runs, packet by packet", diff_command},
    {"import", "FILE",
     "Print a file of BookSim 2, Noxim, gpNoCsim, nocsim or HeMPS as a configuration",
     import_command},
    {"keys", "[--markdown | --schema]",
     "Every configuration key with its type, unit, default and range", keys_command},
}};

void print_usage(std::FILE* stream) {
  fmt::print(stream, "nocvp: a cycle-accurate virtual platform for network-on-chip many-cores\n\n");
  for (const Command& command : kCommands) {
    fmt::print(stream, "  nocvp {} {}\n      {}\n", command.name, command.synopsis,
               command.summary);
  }
  fmt::print(stream, "\n`nocvp COMMAND --help` explains a command's flags.\n");
}

int dispatch(const Arguments& given) {
  const std::vector<std::string>& arguments = given.words;
  if (arguments.empty()) {
    print_usage(stderr);
    return kExitBadInput;
  }
  const std::string& name = arguments.front();
  if (name == "--help" || name == "-h" || name == "help") {
    print_usage(stdout);
    return kExitSuccess;
  }
  if (name == "--version") {
    fmt::print("nocvp {}\n", NOCVP_VERSION);
    return kExitSuccess;
  }
  std::vector<const char*> names;
  for (const Command& command : kCommands) {
    if (name == command.name) {
      return command.run(command, {{arguments.begin() + 1, arguments.end()}, given.hardware});
    }
    names.push_back(command.name);
  }
  throw InputError(in_quotes(name), "this is not a command; use one of {}", fmt::join(names, ", "));
}

int report(const Failure& failure) {
  static_cast<void>(std::fprintf(stderr, "nocvp: %s\n", failure.message.c_str()));
  switch (failure.source) {
    case Failure::Source::kInput: return kExitBadInput;
    case Failure::Source::kHost: return kExitHostFailure;
    case Failure::Source::kModel: break;
  }
  return kExitSystemFailed;
}

int guarded_main(const Arguments& arguments) {
  try {
    const int status = dispatch(arguments);
    if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) {
      throw HostError(fmt::format("cannot write to standard output ({})", std::strerror(errno)));
    }
    return status;
  } catch (...) {
    return report(current_failure());
  }
}

}  // namespace

int run_command_line(int argc, char* argv[], const Hardware& hardware) {
  reserve_standard_descriptors();
  // With SIGXFSZ ignored, outgrowing `ulimit -f` is a failed write, as on a full disk.
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
  return guarded_main({{argv + 1, argv + argc}, hardware});
}

}  // namespace nocvp
