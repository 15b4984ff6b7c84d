#include "platform/plan/keys/edited_keys.h"

#include <memory>

#include "platform/io/errors.h"
#include "platform/plan/keys/keys.h"

namespace nocvp {
namespace {

// Turns JSON into a Setting directly, since JSON text could carry neither a NaN nor a path that is
// not UTF-8.
Setting::Pointer setting_of(const Json& value,
                            const std::shared_ptr<const Setting::Source>& source) {
  auto setting = std::make_shared<Setting>();
  setting->source = source;
  if (value.is_array()) {
    setting->kind = Setting::Kind::kList;
    for (const Json& item : value) {
      setting->items.push_back(setting_of(item, source));
    }
  } else if (value.is_object()) {
    setting->kind = Setting::Kind::kMap;
    for (const auto& entry : value.items()) {
      setting->entries.push_back(
          {setting_of(entry.key(), source), setting_of(entry.value(), source)});
    }
  } else if (value.is_number_float()) {
    setting->kind = Setting::Kind::kScalar;
    setting->text = fmt::format("{}", value.get<double>());
  } else if (!value.is_null()) {
    setting->kind = Setting::Kind::kScalar;
    setting->text = value.is_string() ? value.get<std::string>() : value.dump();
  }
  return setting;
}

// Checks an edited value by reading it again. `trial`, the same key of another Config, reads it
// first, since a list that is read again forgets the lines on which its entries were given.
void read_again(const Key& key, const Key& trial, const Json& value) {
  const Setting::Pointer setting =
      setting_of(value, std::make_shared<const Setting::Source>(
                            Setting::Source{key.name + ", as this program has set it", {}, false}));
  try {
    trial.value.read(*setting);
  } catch (const BadValue& bad) {
    throw InputError(bad.where, "the value {}", bad.problem);
  }
  if (trial.value.write() != value && key.value.type.rfind("path", 0) != 0) {
    key.value.read(*setting);
  }
}

}  // namespace

void check_edited_keys(Config& config) {
  Config defaults;
  const std::vector<Key> trials = key_table(defaults);
  const std::vector<Key> keys = key_table(config);
  for (std::size_t index = 0; index < keys.size(); ++index) {
    const Key& key = keys[index];
    // With a NaN, Json's != is as false as its ==, so the test negates ==.
    if (const Json value = key.value.write(); !(value == trials[index].value.write())) {
      read_again(key, trials[index], value);
    }
  }
}

}  // namespace nocvp
