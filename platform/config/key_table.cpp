#include "platform/config/key_table.h"

#include <algorithm>
#include <set>
#include <stdexcept>
#include <utility>

namespace nocvp {
namespace {

std::string section_of(const std::string& key) { return key.substr(0, key.find('.')); }

// Makes a Value for a field that is reached through `get` and `set`. `make_value` builds the inner
// Value, which works on a copy of the field.
template <class Copy, class MakeValue, class Get, class Set>
Value by_way_of(MakeValue make_value, Get get, Set set) {
  const auto copy = std::make_shared<Copy>();
  Value value = make_value(*copy);
  value.read = [copy, set, read = value.read](const Setting& setting) {
    read(setting);
    set(*copy);
  };
  value.write = [copy, get, write = value.write] {
    *copy = get();
    return write();
  };
  return value;
}

}  // namespace

void KeyTable::add(const KeyText& text, Value value) {
  check_name(text.name);
  const auto [place, is_new] = index_by_name_.emplace(text.name, keys_.size());
  if (is_new) {
    keys_.push_back({text.name, std::move(value), text.unit, text.help, true});
  } else if (place->second < platform_keys_) {
    throw std::logic_error(fmt::format(
        "a component declares the key {}, which nocvp has already; rename it", text.name));
  } else {
    share(keys_[place->second], std::move(value));
  }
  reads(text.name);
}

void KeyTable::check_name(const std::string& name) const {
  const std::size_t dot = name.find('.');
  if (dot == 0 || dot >= name.size() - 1 || dot != name.rfind('.') ||
      name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_.") != std::string::npos ||
      index_by_name_.count(section_of(name)) != 0) {
    throw std::logic_error(fmt::format(
        "a component declares the key '{}'; name it SECTION.NAME with lower-case letters, digits "
        "and underscores, in a section that is no key itself",
        name));
  }
}

// Components may share a key, even if each keeps the value in a field of its own.
void KeyTable::share(Key& key, Value value) {
  if (key.value.type != value.type || key.value.range != value.range ||
      key.value.write() != value.write()) {
    throw std::logic_error(
        fmt::format("two components declare the key {} with different types, ranges or values; "
                    "make them agree, or rename one",
                    key.name));
  }
  key.value.read = [first = std::move(key.value.read),
                    second = std::move(value.read)](const Setting& setting) {
    first(setting);
    second(setting);
  };
}

void KeyTable::real(const KeyText& text, double& field, double least, double most) {
  add(text, values::real(field, least, most));
}

void KeyTable::flag(const KeyText& text, bool& field) { add(text, values::flag(field)); }

void KeyTable::text(const KeyText& text, std::string& field) { add(text, values::text(field)); }

void KeyTable::file(const KeyText& text, std::string& field) {
  add(text, by_way_of<std::filesystem::path>(
                values::path_or_null, [&field] { return field; },
                [&field](const std::filesystem::path& path) { field = path.string(); }));
}

void KeyTable::add_whole(const KeyText& text, Number field, std::uint64_t least,
                         std::uint64_t most) {
  add(text, by_way_of<std::uint64_t>(
                [&](std::uint64_t& copy) { return values::whole(copy, least, most); },
                std::move(field.get), std::move(field.set)));
}

void KeyTable::add_choice(const KeyText& text, Number field,
                          const std::vector<std::string>& names) {
  enum class Index : std::uint64_t {};
  add(text, by_way_of<Index>([&](Index& copy) { return values::choice(copy, names); },
                             [get = std::move(field.get)] { return Index{get()}; },
                             [set = std::move(field.set)](Index index) { set(raw(index)); }));
}

void KeyTable::reads(const std::string& name) { readings_.emplace_back(name, reader_); }

void* KeyTable::part_of_config(const std::type_info& type) {
  return type == typeid(RouterParameters) ? static_cast<RouterParameters*>(&config_.network)
                                          : nullptr;
}

void KeyTable::add_platform_keys(std::vector<Key> keys) {
  for (Key& key : keys) {
    offer(std::move(key));
  }
  platform_keys_ = keys_.size();
}

void KeyTable::offer(Key key) {
  index_by_name_.emplace(key.name, keys_.size());
  keys_.push_back(std::move(key));
}

void KeyTable::add_component_keys(const KeyDeclaration& declaration,
                                  std::optional<KeyReader> reader) {
  reader_ = std::move(reader);
  declaration(*this);
}

std::vector<Key> KeyTable::take() {
  std::set<std::size_t> always_read;
  for (auto& [name, reader] : readings_) {
    const auto found = index_by_name_.find(name);
    if (found == index_by_name_.end()) {
      throw std::logic_error(fmt::format(
          "a component reads the key '{}', which none declares; correct the name", name));
    }
    if (reader && found->second >= platform_keys_) {
      keys_[found->second].readers.push_back(std::move(*reader));
    } else {
      always_read.insert(found->second);
    }
  }
  for (const std::size_t index : always_read) {
    keys_[index].readers.clear();
  }
  std::map<std::string, std::size_t> section_ranks;
  std::vector<std::pair<std::size_t, std::size_t>> order;  // a section's rank, and a key's index
  for (const Key& key : keys_) {
    const auto section = section_ranks.emplace(section_of(key.name), section_ranks.size()).first;
    order.emplace_back(section->second, order.size());
  }
  std::sort(order.begin(), order.end());
  std::vector<Key> sorted;
  sorted.reserve(order.size());
  for (const auto& entry : order) {
    sorted.push_back(std::move(keys_[entry.second]));
  }
  return sorted;
}

}  // namespace nocvp
