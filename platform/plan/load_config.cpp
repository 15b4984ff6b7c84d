#include "platform/plan/load_config.h"

#include <algorithm>

#include "platform/config/stored_config.h"
#include "platform/io/errors.h"
#include "platform/io/text.h"
#include "platform/plan/import/conversion.h"
#include "platform/plan/keys/keys.h"

namespace nocvp {
namespace {

// After a file that nocvp wrote has been read, its defaults no longer count as given.
void forget_stored_defaults(Config& config) {
  if (!is_stored(config)) {
    return;
  }
  Config untouched;
  const std::vector<Key> defaults = key_table(untouched);
  const std::vector<Key> keys = key_table(config);
  for (std::size_t index = 0; index < keys.size(); ++index) {
    const std::string& name = keys[index].name;
    if ((name.rfind("traffic.", 0) == 0 || name == "kernel.page_kib") &&
        keys[index].value.write() == defaults[index].value.write()) {
      config.origins.erase(name);
    }
  }
}

void load_file(Config& config, const std::filesystem::path& path) {
  Setting::Pointer root;
  if (const std::optional<Conversion> conversion = convert(hold_text(path), root)) {
    if (conversion->missing_file) {
      throw InputError("this test case cannot run yet", "{}", *conversion->missing_file);
    }
    conversion->apply(config);
  } else {
    set_keys_of_file(config, *root);
  }
}

ForNodes<std::filesystem::path> read_firmware_flag(const std::string& argument) {
  const std::string flag = "--firmware " + argument;
  const std::size_t equals = argument.find('=');
  std::error_code error;
  const bool is_plain_path = equals == std::string::npos || argument.find('/') < equals ||
                             std::filesystem::exists(argument, error);
  const std::optional<NodeSet> nodes =
      is_plain_path ? NodeSet::all() : NodeSet::parse(argument.substr(0, equals));
  const std::string path = is_plain_path ? argument : argument.substr(equals + 1);
  if (!nodes || path.empty()) {
    throw InputError(flag, "this is not [PES=]ELF; give PES as 3, 0-7 or 0,2,5, and then a file");
  }
  return {*nodes, std::filesystem::absolute(path), flag};
}

}  // namespace

void settle_traffic(Config& config) {
  if (config.workload.kind == WorkloadKind::kNone && !config.workload.graph.empty()) {
    config.workload.kind = WorkloadKind::kGraph;
  }
  const bool has_other_work = !config.firmware.empty() || !config.applications.empty() ||
                              !config.own_nodes.empty() ||
                              config.workload.kind != WorkloadKind::kNone;
  config.traffic.enabled =
      config.traffic.enabled.value_or(gives_traffic(config) || !has_other_work);
}

Config load_config(const ConfigSources& sources) {
  Config config;
  config.file = sources.file;
  if (!sources.file.empty()) {
    load_file(config, sources.file);
    config.file_is_empty = config.origins.empty();
    forget_stored_defaults(config);
  }
  for (const std::string& assignment : sources.assignments) {
    set_key_of_flag(config, assignment);
  }
  if (!sources.firmware.empty()) {
    config.firmware.clear();
    std::transform(sources.firmware.begin(), sources.firmware.end(),
                   std::back_inserter(config.firmware), read_firmware_flag);
  }
  return config;
}

}  // namespace nocvp
