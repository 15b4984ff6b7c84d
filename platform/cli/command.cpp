#include "platform/cli/command.h"

#include <csignal>
#include <iostream>

#include "platform/io/errors.h"
#include "platform/io/text.h"

namespace nocvp {

std::uint64_t read_whole_flag(const char* flag, const std::string& text) {
  const std::optional<std::uint64_t> number = parse_whole(text);
  if (!number) {
    throw InputError(fmt::format("{} {}", flag, text), "give a whole number{}",
                     number_advice(text));
  }
  return *number;
}

bool parse_arguments(const Command& command, const Arguments& arguments,
                     const boost::program_options::options_description& options,
                     std::string* operand) {
  std::vector<std::string> operands;
  const bool goes_on =
      parse_operands(command, arguments, options, operands, operand == nullptr ? 0 : 1);
  if (operand != nullptr && !operands.empty()) {
    *operand = operands.front();
  }
  return goes_on;
}

bool parse_operands(const Command& command, const Arguments& arguments,
                    boost::program_options::options_description options,
                    std::vector<std::string>& operands, std::size_t allowed) {
  namespace po = boost::program_options;
  options.add_options()("help,h", "show this text");
  const std::string usage = fmt::format("nocvp {} {}", command.name, command.synopsis);
  try {
    // No abbreviated flags: a later flag would make them ambiguous.
    const po::parsed_options parsed =
        po::command_line_parser(arguments.words)
            .options(options)
            .style(po::command_line_style::unix_style & ~po::command_line_style::allow_guessing)
            .run();
    po::variables_map values;
    po::store(parsed, values);
    if (values.count("help") != 0) {
      std::cout << "Usage: " << usage << "\n" << command.summary << ".\n\n" << options;
      return false;
    }
    po::notify(values);
    operands = po::collect_unrecognized(parsed.options, po::include_positional);

    if (operands.size() > allowed) {
      const bool takes_firmware = options.find_nothrow("firmware", false) != nullptr;
      throw po::error(in_quotes(operands[allowed]) + " is one argument too many" +
                      (takes_firmware ? " (those of the firmware go in pe.arguments)" : ""));
    }
  } catch (const po::error& error) {
    throw InputError(command.name, "{}; write {}", error.what(), usage);
  }
  return true;
}

ConfigFlags::ConfigFlags() {
  namespace po = boost::program_options;
  auto add = options.add_options();
  add("firmware", po::value(&sources.firmware)->value_name("[PES=]ELF"),
      "an ELF for every node, or for PES such as 3, 0-7 or 0,2,5");
  add("set", po::value(&sources.assignments)->value_name("KEY=VALUE"),
      "set a key of `nocvp keys`; the value is YAML");
  add("out", po::value(&out)->value_name("DIR")->default_value("nocvp-out"),
      "the folder for the results");
}

bool ConfigFlags::parse(const Command& command, const Arguments& arguments) {
  std::string file;
  const bool goes_on = parse_arguments(command, arguments, options, &file);
  sources.file = file;
  return goes_on;
}

Config ConfigFlags::load(const Arguments& arguments) const {
  Config config = load_config(sources);
  config.own_nodes = arguments.hardware.own_nodes;
  return config;
}

void leave_out_hardware(const Hardware& hardware) {
  if (!hardware.own_nodes.empty()) {
    throw InputError("verify",
                     "the model checker cannot explore the modules in this program's "
                     "Hardware::own_nodes; use a program that lists none");
  }
  if (hardware.attach) {
    print_lines("warning: ", {"the model checker builds no PEs, and does not call this program's "
                              "Hardware::attach; its verdict is about the network alone"});
  }
}

const std::atomic<bool>& catch_interrupts() {
  static std::atomic<bool> requested{false};
  struct sigaction action {};
  action.sa_handler = [](int /*signal*/) { requested = true; };
  action.sa_flags = static_cast<int>(SA_RESETHAND | SA_RESTART);
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
  return requested;
}

void print_lines(const char* prefix, const std::vector<std::string>& lines) {
  for (const std::string& line : lines) {
    fmt::print(stderr, "nocvp: {}{}\n", prefix, line);
  }
}

}  // namespace nocvp
