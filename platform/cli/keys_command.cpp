#include <fmt/format.h>

#include "platform/cli/command.h"
#include "platform/plan/keys/keys.h"

namespace nocvp {

int keys_command(const Command& command, const Arguments& arguments) {
  namespace po = boost::program_options;
  bool markdown = false;
  bool schema = false;
  po::options_description options("Options");
  options.add_options()("markdown", po::bool_switch(&markdown), "print a Markdown table");
  options.add_options()("schema", po::bool_switch(&schema), "print a JSON Schema, for editors");
  if (!parse_arguments(command, arguments, options, nullptr)) {
    return kExitSuccess;
  }
  if (schema) {
    fmt::print("{}\n", config_schema().dump(1));
    return kExitSuccess;
  }
  if (markdown) {
    fmt::print(
        "| Key | Type | Unit | Default | Range | Meaning |\n| --- | --- | --- | --- | --- | --- "
        "|\n");
  } else {
    fmt::print("{:<37} {:<13} {:<17} {:<11} {}\n", "KEY", "TYPE", "UNIT", "DEFAULT", "RANGE");
  }
  Config defaults;
  for (const Key& key : key_table(defaults)) {
    const Json json = key.value.write();
    std::string initial = json.is_string() ? json.get<std::string>() : json.dump();
    initial = json.is_number_float() ? fmt::format("{}", json.get<double>()) : initial;
    if (markdown) {
      fmt::print("| `{}` | {} | {} | `{}` | {} | {} |\n", key.name, key.value.type, key.unit,
                 initial, key.value.range, key.help);
    } else {
      fmt::print("{:<37} {:<13} {:<17} {:<11} {}\n    {}\n", key.name, key.value.type,
                 key.unit.empty() ? "-" : key.unit, initial, key.value.range, key.help);
    }
  }
  return kExitSuccess;
}

}  // namespace nocvp
