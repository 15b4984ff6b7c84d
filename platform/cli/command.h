#pragma once

#include <atomic>
#include <boost/program_options.hpp>
#include <string>
#include <vector>

#include "platform/cli/command_line.h"
#include "platform/plan/load_config.h"

namespace nocvp {

// The exit statuses.
inline constexpr int kExitSuccess = 0;
inline constexpr int kExitSystemFailed = 1;
inline constexpr int kExitBadInput = 2;
inline constexpr int kExitHostFailure = 3;
inline constexpr int kExitInterrupted = 130;

struct Arguments {
  std::vector<std::string> words;
  const Hardware& hardware;
};

struct Command {
  const char* name;
  const char* synopsis;
  const char* summary;
  int (*run)(const Command& command, const Arguments& arguments);
};

int run_command(const Command& command, const Arguments& arguments);
int check_command(const Command& command, const Arguments& arguments);
int sweep_command(const Command& command, const Arguments& arguments);
int report_command(const Command& command, const Arguments& arguments);
int trace_command(const Command& command, const Arguments& arguments);
int diff_command(const Command& command, const Arguments& arguments);
int cosim_command(const Command& command, const Arguments& arguments);
int verify_command(const Command& command, const Arguments& arguments);
// Refuses a program's own nodes, and warns that Hardware::attach will not be called. The model
// checker steps only the network's blocks, so it cannot include a user's hardware.
void leave_out_hardware(const Hardware& hardware);
// Replays the counterexample of a single block, on behalf of `nocvp run`.
int replay_block_command(const Config& config, const std::filesystem::path& out);
int import_command(const Command& command, const Arguments& arguments);
int keys_command(const Command& command, const Arguments& arguments);

// Fills the variables that `options` name, and `operand`, which may be null. Returns false after it
// has answered --help.
bool parse_arguments(const Command& command, const Arguments& arguments,
                     const boost::program_options::options_description& options,
                     std::string* operand);
bool parse_operands(const Command& command, const Arguments& arguments,
                    boost::program_options::options_description options,
                    std::vector<std::string>& operands, std::size_t allowed);
std::uint64_t read_whole_flag(const char* flag, const std::string& text);

// The operand and the flags of a command that takes a configuration.
struct ConfigFlags {
  ConfigFlags();
  ConfigFlags(const ConfigFlags&) = delete;
  ConfigFlags& operator=(const ConfigFlags&) = delete;

  // Parses the command line. Returns false if it has answered --help, so that the command must not
  // run.
  bool parse(const Command& command, const Arguments& arguments);

  [[nodiscard]] Config load(const Arguments& arguments) const;

  ConfigSources sources;
  std::string out;
  boost::program_options::options_description options{"Options", 100};  // a command may add its own
};

// Catches SIGINT and SIGTERM. The first signal sets the returned flag; a second one ends the
// process.
const std::atomic<bool>& catch_interrupts();

// Prints each line to standard error, after the program's name and `prefix`.
void print_lines(const char* prefix, const std::vector<std::string>& lines);

}  // namespace nocvp
