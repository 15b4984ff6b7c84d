#include "platform/config/load_config.h"

#include <algorithm>
#include <map>

#include "platform/config/keys.h"
#include "platform/config/stored_config.h"
#include "platform/import/conversion.h"
#include "platform/io/errors.h"
#include "platform/io/text.h"

namespace nocvp {
namespace {

class ConfigLoader {
 public:
  explicit ConfigLoader(Config& config) : config_(config), keys_(key_table(config)) {}

  void load_file(const std::filesystem::path& path) {
    Setting::Pointer root;
    if (const std::optional<Conversion> conversion = convert(hold_text(path), root)) {
      if (conversion->missing_file) {
        throw InputError("this test case cannot run yet", "{}", *conversion->missing_file);
      }
      conversion->apply(config_);
    } else {
      read_section("", *root, root->where());
    }
  }

  void assign(const std::string& assignment) {
    const std::string flag = "--set " + assignment;
    const std::size_t equals = assignment.find('=');
    if (equals == std::string::npos) {
      throw InputError(flag, "there is no '='; write --set KEY=VALUE");
    }
    given_.clear();
    read(lower_case(trimmed(assignment.substr(0, equals))),
         *read_yaml_argument(assignment.substr(equals + 1), flag), flag);
  }

  void read(const std::string& name, const Setting& setting, const std::string& where) {
    const auto [first, is_new] = given_.emplace(name, where);
    if (!is_new) {
      throw InputError(where, "{} is given twice, first at {}; keep one", name, first->second);
    }
    for (const Key& key : keys_) {
      if (key.name == name) {
        read_key(key, setting, where);
        return;
      }
      if (key.name.rfind(name + ".", 0) == 0) {
        read_section(name, setting, where);
        return;
      }
      if (key.value.type == "map" && name.rfind(key.name + ".", 0) == 0) {
        read_entry(key, name.substr(key.name.size() + 1), setting, where);
        return;
      }
    }
    if (setting.kind == Setting::Kind::kNull && parse_whole(name.substr(name.rfind('.') + 1))) {
      throw InputError(
          where,
          "the key {} is unknown; between braces a comma ends a value, so write a decimal point",
          in_quotes(name));
    }
    if (name == "format") {
      throw InputError(where,
                       "this is a result, and no configuration; save its member `config` to a "
                       "file, and name that");
    }
    throw InputError(where, "the key {} is unknown; did you mean '{}'? `nocvp keys` lists them all",
                     in_quotes(name), nearest_key(name));
  }

 private:
  // The map keeps its other entries.
  void read_entry(const Key& key, const std::string& entry, const Setting& setting,
                  const std::string& where) {
    Json others = key.value.write();
    if (others.is_object()) {
      others.erase(entry);
    }
    Setting map = *read_yaml_argument(json_text(others), where);
    Setting name;
    name.kind = Setting::Kind::kScalar;
    name.text = entry;
    name.source = map.source;
    map.kind = Setting::Kind::kMap;
    map.entries.push_back(
        {std::make_shared<const Setting>(name), std::make_shared<const Setting>(setting)});
    read_key(key, map, where);
  }

  void read_section(const std::string& name, const Setting& section, const std::string& where) {
    if (section.kind != Setting::Kind::kMap && section.kind != Setting::Kind::kNull) {
      throw InputError(where, "{} is {}; give keys as 'key: value', with a space after the colon",
                       name.empty() ? "the configuration" : name, section.shown());
    }
    for (const Setting::Entry& entry : section.entries) {
      read((name.empty() ? "" : name + ".") + lower_case(trimmed(entry.key->text)), *entry.value,
           entry.key->where());
    }
  }

  void read_key(const Key& key, const Setting& setting, const std::string& where) {
    try {
      key.value.read(setting);
    } catch (const BadValue& bad) {
      // The parser places an empty value on the line of whatever follows it.
      throw InputError(setting.kind == Setting::Kind::kNull ? where : bad.where, "{} {}", key.name,
                       bad.problem);
    }
    config_.origins[key.name] = where;
  }

  // A key in the wrong section, or one that is cut short, counts as near too.
  [[nodiscard]] std::string nearest_key(const std::string& name) const {
    const auto last_part = [](const std::string& key) { return key.substr(key.rfind('.') + 1); };
    std::pair<std::size_t, std::string> best{std::string::npos, ""};
    for (const Key& key : keys_) {
      const std::string section = key.name.substr(0, key.name.find('.'));
      const std::size_t misplaced = edit_distance(last_part(name), last_part(key.name)) + 1;
      const std::size_t cut_short = key.name.rfind(name, 0) == 0 ? 2 : std::string::npos;
      best =
          std::min({best,
                    {edit_distance(name, section), section},
                    {std::min({edit_distance(name, key.name), misplaced, cut_short}), key.name}});
    }
    return best.second;
  }

  Config& config_;
  std::vector<Key> keys_;
  std::map<std::string, std::string> given_;
};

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

void set_key(Config& config, const std::string& name, const Setting& setting) {
  ConfigLoader(config).read(name, setting, setting.where());
}

void set_keys(Config& config, const std::vector<Setting::Entry>& entries) {
  ConfigLoader loader(config);
  for (const Setting::Entry& entry : entries) {
    loader.read(lower_case(trimmed(entry.key->text)), *entry.value, entry.key->where());
  }
}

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
  ConfigLoader loader(config);
  if (!sources.file.empty()) {
    loader.load_file(sources.file);
    config.file_is_empty = config.origins.empty();
    forget_stored_defaults(config);
  }
  for (const std::string& assignment : sources.assignments) {
    loader.assign(assignment);
  }
  if (!sources.firmware.empty()) {
    config.firmware.clear();
    std::transform(sources.firmware.begin(), sources.firmware.end(),
                   std::back_inserter(config.firmware), read_firmware_flag);
  }
  return config;
}

}  // namespace nocvp
