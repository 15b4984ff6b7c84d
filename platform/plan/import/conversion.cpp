#include "platform/plan/import/conversion.h"

#include <algorithm>

#include "platform/io/errors.h"
#include "platform/io/text.h"
#include "platform/plan/import/hemps_files.h"
#include "platform/plan/keys/set_keys.h"

namespace nocvp {
namespace {

// Makes a YAML comment. Control characters are replaced, so that a file's name or a value cannot
// end it.
std::string as_comment(std::string text) {
  std::replace_if(
      text.begin(), text.end(), [](unsigned char letter) { return letter < ' '; }, '?');
  return "# " + text + "\n";
}

// Writes a value as JSON, which is valid YAML too. A plain word needs no quotes.
std::string as_yaml(const Json& value) {
  const std::string text = value.is_string() ? value.get<std::string>() : "";
  const bool is_word =
      !text.empty() &&
      text.find_first_not_of("abcdefghijklmnopqrstuvwxyz_0123456789") == std::string::npos;
  return is_word ? text : json_text(value);
}

// Tells whether the file has a section that only nocvp has. One stray key must not make a nocvp
// file pass for another simulator's.
bool has_own_section(const TextSource& file) {
  const std::vector<std::string> sections =
      words_of("network traffic run links faults workload firmware applications");
  TextReader reader(file);
  for (std::string_view line; reader.next_line(line);) {
    const std::string name = lower_case(line.substr(0, line.find_first_of(":.")));
    if (line.find(':') != std::string_view::npos &&
        std::count(sections.begin(), sections.end(), name) != 0) {
      return true;
    }
  }
  return false;
}

}  // namespace

void Conversion::set(const std::string& key, Json value, const std::string& where) {
  const auto known = std::find_if(entries.begin(), entries.end(),
                                  [&](const Entry& entry) { return entry.key == key; });
  (known == entries.end() ? entries.emplace_back() : *known) = {key, std::move(value), where};
}

void Conversion::set_rate(double flits_a_cycle, const std::string& where) {
  if (flits_a_cycle > 1) {
    note(where, fmt::format("this is {} flits a cycle, and a node can send one; traffic.rate is 1",
                            number_text(flits_a_cycle)));
  }
  set("traffic.rate", parse_real(number_text(std::min(flits_a_cycle, 1.0))).value_or(0), where);
}

void Conversion::apply(Config& config) const {
  std::vector<Setting::Entry> keys;
  keys.reserve(entries.size());
  for (const Entry& entry : entries) {
    keys.push_back({read_yaml_argument(entry.key, entry.where),
                    read_yaml_argument(json_text(entry.value), entry.where)});
  }
  set_keys(config, keys);
  config.import_notes = notes;
}

std::string Conversion::yaml() const {
  std::string text = as_comment("Converted from a file of " + simulator + ".");
  for (const std::string& line : notes) {
    text += as_comment(line);
  }
  Json tree;
  for (const Entry& entry : entries) {
    const std::size_t dot = entry.key.find('.');
    (dot == std::string::npos ? tree[entry.key]
                              : tree[entry.key.substr(0, dot)][entry.key.substr(dot + 1)]) =
        entry.value;
  }
  const auto add = [&](const char* indent, const std::string& key, const Json& value) {
    text += fmt::format("{}{}:", indent, key);
    if (!value.is_array() || value.empty() || !value[0].is_object()) {
      text += fmt::format(" {}\n", as_yaml(value));
      return;
    }
    for (const Json& item : value) {
      text += fmt::format("\n{}  - {}", indent, json_text(item));
    }
    text += '\n';
  };
  for (const auto& [name, section] : tree.items()) {
    if (!section.is_object()) {
      add("", name, section);
      continue;
    }
    text += name + ":\n";
    for (const auto& [key, value] : section.items()) {
      add("  ", key, value);
    }
  }
  return text;
}

std::optional<Conversion> convert(const TextSource& file, Setting::Pointer& root) {
  if (has_own_section(file)) {
    root = read_yaml_file(file);
    return std::nullopt;
  }
  refuse_hemps_project(file);
  for (const auto from_text : {convert_gpnocsim, convert_booksim, convert_nocsim}) {
    if (std::optional<Conversion> conversion = from_text(file)) {
      return conversion;
    }
  }
  root = read_yaml_file(file);
  std::optional<Conversion> conversion = convert_noxim(*root);
  return conversion ? conversion : convert_hemps(*root);
}

}  // namespace nocvp
