#include "platform/config/values.h"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "platform/config/node_values.h"
#include "platform/io/text.h"

namespace nocvp::values {
namespace {

constexpr std::uint64_t kMaxWhole = std::numeric_limits<std::uint64_t>::max();

bool is_null(const Setting& setting) { return setting.kind == Setting::Kind::kNull; }

}  // namespace

NodeSet read_nodes(const Setting& setting) {
  std::string text = setting.text;
  for (const Setting::Pointer& item : setting.items) {
    text += (item == setting.items.front() ? "" : ",") + item->text;
  }
  const std::optional<NodeSet> set = NodeSet::parse(text);
  if (!set) {
    throw BadValue(setting, "give nodes as 3, 0-7, [0, 2, 5] or all");
  }
  return *set;
}

// The path is made absolute, so that the configuration in a summary runs again from any folder.
std::filesystem::path read_path(const Setting& setting) {
  if (setting.text.empty()) {
    throw BadValue(setting, "give the path of a file");
  }
  std::filesystem::path path = setting.source->folder / setting.text;
  std::error_code error;
  if (!std::filesystem::exists(path, error) && setting.text.find('\\') != std::string::npos) {
    std::string with_slashes = setting.text;
    std::replace(with_slashes.begin(), with_slashes.end(), '\\', '/');
    path = setting.source->folder / with_slashes;
  }
  return std::filesystem::absolute(path);
}

std::string whole_range(std::uint64_t least, std::uint64_t most) {
  return most == kMaxWhole ? fmt::format("{} to 2^64 - 1", least)
                           : fmt::format("{} to {}", least, most);
}

std::uint64_t read_whole(const Setting& setting, std::uint64_t least, std::uint64_t most) {
  const std::optional<std::uint64_t> number = parse_whole(setting.text);
  if (!number || *number < least || *number > most) {
    throw BadValue(setting, fmt::format("give a whole number from {}{}", whole_range(least, most),
                                        number_advice(setting.text)));
  }
  return *number;
}

double read_real(const Setting& setting, double least, double most) {
  const std::optional<double> number = parse_real(setting.text);
  if (!number || *number < least || *number > most) {
    throw BadValue(setting, fmt::format("give a number from {} to {}{}", least, most,
                                        number ? "" : number_advice(setting.text)));
  }
  return *number;
}

std::size_t read_choice(const Setting& setting, const std::vector<std::string>& names) {
  // Letter case matters only between names that differ in nothing else.
  const std::string_view given = trimmed(setting.text);
  auto found = std::find(names.begin(), names.end(), given);
  if (found == names.end()) {
    found = std::find(names.begin(), names.end(), lower_case(given));
  }
  if (found == names.end()) {
    found = std::find_if(names.begin(), names.end(), [&](const std::string& name) {
      return lower_case(name) == lower_case(given);
    });
  }
  if (found == names.end()) {
    throw BadValue(setting, fmt::format("give {}{}", names.size() == 1 ? "" : "one of ",
                                        fmt::join(names, ", ")));
  }
  return found - names.begin();
}

Value choice(std::string& field, const std::vector<std::string>& names) {
  return {"choice", fmt::format("{}", fmt::join(names, ", ")),
          [&field, names](const Setting& setting) { field = names[read_choice(setting, names)]; },
          [&field] { return Json(field); }, Json::object({{"enum", names}})};
}

Value whole_list(std::vector<std::uint64_t>& field, std::uint64_t least, std::uint64_t most,
                 bool may_be_empty) {
  const auto read = [=, &field](const Setting& setting) {
    field.clear();
    if (setting.kind != Setting::Kind::kList || (setting.items.empty() && !may_be_empty)) {
      field.push_back(read_whole(setting, least, most));
    }
    for (const Setting::Pointer& item : setting.items) {
      field.push_back(read_whole(*item, least, most));
    }
  };
  return {"list", "each " + whole_range(least, most), read, [&field] { return Json(field); }};
}

Value whole_or_null(std::optional<std::uint64_t>& field) {
  return {"integer", whole_range(0, kMaxWhole) + ", null",
          [&field](const Setting& setting) {
            field =
                is_null(setting) ? std::nullopt : std::optional(read_whole(setting, 0, kMaxWhole));
          },
          [&field] { return field ? Json(*field) : Json(); }};
}

Value multiple_of(unsigned step, unsigned& field, unsigned most) {
  Value value = whole(field, step, most);
  value.range += fmt::format(" in steps of {}", step);
  value.schema["multipleOf"] = step;
  value.read = [&field, step, most](const Setting& setting) {
    field = read_whole(setting, step, most);
    if (field % step != 0) {
      throw BadValue(setting, fmt::format("give a multiple of {}", step));
    }
  };
  return value;
}

Value real(double& field, double least, double most) {
  return {
      "number",
      fmt::format("{} to {}", least, most),
      [&field, least, most](const Setting& setting) { field = read_real(setting, least, most); },
      [&field] { return Json(field); },
      {{"type", "number"}, {"minimum", least}, {"maximum", most}}};
}

Value flag(bool& field) {
  return {"boolean", "true, false",
          [&field](const Setting& setting) {
            if (!parse_flag(setting.text)) {
              throw BadValue(setting, "give true or false");
            }
            field = parse_flag(setting.text).value();
          },
          [&field] { return Json(field); }};
}

Value flag_or_auto(std::optional<bool>& field) {
  return {"choice", "auto, true, false",
          [&field](const Setting& setting) {
            field = parse_flag(setting.text);
            if (!field && lower_case(setting.text) != "auto") {
              throw BadValue(setting, "give auto, true or false");
            }
          },
          [&field] { return field ? Json(*field) : Json("auto"); },
          Json::object({{"enum", Json::array({"auto", true, false})}})};
}

Value node_choices(std::vector<ForNodes<std::string>>& field, const std::vector<std::string>& names,
                   const char* example) {
  return {"map", fmt::format("such as {}", example),
          [&field, names, example](const Setting& setting) {
            field = read_for_nodes<std::string>(setting, example, [&](const Setting& name) {
              return names[read_choice(name, names)];
            });
          },
          [&field] { return write_for_nodes(field); }};
}

Value named_nodes(std::vector<ForNodes<std::string>>& field, const std::vector<std::string>& names,
                  const char* example) {
  const auto read = [&field, names, example](const Setting& setting) {
    if (setting.kind != Setting::Kind::kMap && !is_null(setting)) {
      throw BadValue(setting, fmt::format("give a map such as {}", example));
    }
    field.clear();
    for (const Setting::Entry& entry : setting.entries) {
      if (names.empty()) {
        throw BadValue(*entry.key, "this program has registered none; docs/extending.md shows how");
      }
      const std::string& name = names[read_choice(*entry.key, names)];
      if (std::any_of(field.begin(), field.end(),
                      [&](const auto& earlier) { return earlier.value == name; })) {
        throw BadValue(*entry.key, "that is given twice, so list all its nodes in one entry");
      }
      if (!is_null(*entry.value)) {
        field.push_back({read_nodes(*entry.value), name, entry.key->where()});
      }
    }
  };
  const auto write = [&field] {
    Json map = Json::object();
    for (const ForNodes<std::string>& entry : field) {
      map[entry.value] = entry.nodes.text();
    }
    return map;
  };
  return {"map", fmt::format("such as {}", example), read, write};
}

Value nodes(NodeSet& field) {
  return {"nodes", "such as 3, 0-7, [0, 2, 5], all",
          [&field](const Setting& setting) { field = read_nodes(setting); },
          [&field] { return Json(field.text()); }};
}

Value nodes_or_null(std::optional<NodeSet>& field) {
  return {"nodes", "such as 3, 0-7, [0, 2, 5], all, null",
          [&field](const Setting& setting) {
            const bool is_none =
                is_null(setting) || (setting.kind == Setting::Kind::kList && setting.items.empty());
            field = is_none ? std::nullopt : std::optional(read_nodes(setting));
          },
          [&field] { return field ? Json(field->text()) : Json(); }};
}

Value path_or_null(std::filesystem::path& field) {
  return {"path", "a file, null",
          [&field](const Setting& setting) { field = is_null(setting) ? "" : read_path(setting); },
          [&field] { return field.empty() ? Json() : Json(field.string()); }};
}

Value node_numbers(std::vector<ForNodes<double>>& field, double least, double most,
                   const char* example) {
  return {"map", fmt::format("such as {}", example),
          [=, &field](const Setting& setting) {
            field = read_for_nodes<double>(setting, example, [&](const Setting& number) {
              return read_real(number, least, most);
            });
          },
          [&field] { return write_for_nodes(field); }};
}

Value length_weights(std::map<unsigned, double>& field) {
  static constexpr const char* kExample = "{1: 3, 5: 1}";
  const auto read = [&field](const Setting& setting) {
    if (setting.kind != Setting::Kind::kMap && !is_null(setting)) {
      throw BadValue(setting, fmt::format("give a map such as {}", kExample));
    }
    field.clear();
    for (const Setting::Entry& entry : setting.entries) {
      if (!field
               .emplace(read_whole(*entry.key, 1, kMaxPacketFlits),
                        read_real(*entry.value, 1e-9, 1e9))
               .second) {
        throw BadValue(*entry.key, "that length is given twice, so keep one");
      }
    }
  };
  const auto write = [&field] {
    Json map = Json::object();
    for (const auto& [flits, weight] : field) {
      map[std::to_string(flits)] = weight;
    }
    return map;
  };
  return {"map", fmt::format("such as {}", kExample), read, write};
}

Value node_paths(std::vector<ForNodes<std::filesystem::path>>& field) {
  static constexpr const char* kExample = "{0: a.elf, 1-3: b.elf}";
  return {"path or map", fmt::format("a file, or such as {}", kExample),
          [&field](const Setting& setting) {
            if (setting.kind == Setting::Kind::kScalar) {
              field = {{NodeSet::all(), read_path(setting), setting.where()}};
            } else {
              field = read_for_nodes<std::filesystem::path>(setting, kExample, read_path);
            }
          },
          [&field] { return write_for_nodes(field); }};
}

}  // namespace nocvp::values
