#include "platform/plan/keys/set_keys.h"

#include <algorithm>
#include <map>

#include "platform/io/errors.h"
#include "platform/io/text.h"
#include "platform/plan/keys/keys.h"

namespace nocvp {
namespace {

class KeySetter {
 public:
  explicit KeySetter(Config& config) : config_(config), keys_(key_table(config)) {}

  void assign(const std::string& assignment) {
    const std::string flag = "--set " + assignment;
    const std::size_t equals = assignment.find('=');
    if (equals == std::string::npos) {
      throw InputError(flag, "there is no '='; write --set KEY=VALUE");
    }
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
      if (key.name == "classes" && name.rfind("classes.", 0) == 0) {
        read_class_field(key, name, setting, where);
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

  void read_file(const Setting& root) { read_section("", root, root.where()); }

 private:
  // Sets one entry of a key's map, and keeps the other entries.
  void read_entry(const Key& key, const std::string& entry, const Setting& setting,
                  const std::string& where) {
    read_key(key, with_entry(key.value.write(), entry, setting, where), where);
  }

  // Sets classes.NAME.FIELD, and keeps all else of the classes, with the lines that gave them.
  void read_class_field(const Key& key, const std::string& name, const Setting& setting,
                        const std::string& where) {
    const std::vector<std::string> parts = split_at(name, ".");
    std::vector<ClassEntry> classes = config_.classes;
    const auto entry = std::find_if(classes.begin(), classes.end(),
                                    [&](const ClassEntry& each) { return each.name == parts[1]; });
    if (parts.size() != 3 || entry == classes.end()) {
      throw InputError(where,
                       "the key {} is unknown; write classes.NAME.FIELD, with the name of a class "
                       "that the key classes lists",
                       in_quotes(name));
    }
    Setting list = *read_yaml_argument("[]", where);
    list.items.push_back(std::make_shared<const Setting>(
        with_entry(key.value.write()[entry - classes.begin()], parts[2], setting, where)));
    key.value.read(list);
    *entry = config_.classes.front();
    config_.classes = std::move(classes);
    config_.origins[name] = where;
  }

  static Setting with_entry(Json others, const std::string& entry, const Setting& setting,
                            const std::string& where) {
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
    return map;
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

  // Returns the key most like a misspelt name. A key in the wrong section, or one that is cut
  // short, counts as near too.
  [[nodiscard]] std::string nearest_key(const std::string& name) const {
    const auto last_part = [](const std::string& key) { return key.substr(key.rfind('.') + 1); };
    std::pair<std::size_t, std::string> best{std::string::npos, ""};
    for (const Key& key : keys_) {
      const std::string section = key.name.substr(0, key.name.find('.'));
      const std::size_t misplaced = 2 * edit_distance(last_part(name), last_part(key.name)) + 1;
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

}  // namespace

void set_key(Config& config, const std::string& name, const Setting& setting) {
  KeySetter(config).read(name, setting, setting.where());
}

void set_keys(Config& config, const std::vector<Setting::Entry>& entries) {
  KeySetter setter(config);
  for (const Setting::Entry& entry : entries) {
    setter.read(lower_case(trimmed(entry.key->text)), *entry.value, entry.key->where());
  }
}

void set_keys_of_file(Config& config, const Setting& root) { KeySetter(config).read_file(root); }

void set_key_of_flag(Config& config, const std::string& assignment) {
  KeySetter(config).assign(assignment);
}

}  // namespace nocvp
