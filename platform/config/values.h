#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <nlohmann/json.hpp>
#include <optional>
#include <string>
#include <vector>

#include "platform/config/config.h"
#include "platform/config/setting.h"

namespace nocvp {

using Json = nlohmann::ordered_json;

// Returns the JSON text on one line. Bytes that are not UTF-8 are replaced.
inline std::string json_text(const Json& value) {
  return value.dump(-1, ' ', false, Json::error_handler_t::replace);
}

template <class Number>
Json or_null(const std::optional<Number>& number) {
  return number ? Json(*number) : Json();
}

// A field of a Config, with the way to read it from YAML and to write it back.
struct Value {
  std::string type;
  std::string range;
  std::function<void(const Setting&)> read;  // may throw BadValue
  std::function<Json()> write;
  Json schema{};  // a JSON Schema for the value, where that says more than `type`
};

// Thrown when a setting does not suit its key. The loader adds the key's name to make the message.
struct BadValue : std::exception {
  BadValue(const Setting& setting, const std::string& remedy)
      : where(setting.where()), problem("is " + setting.shown() + "; " + remedy) {}

  std::string where;
  std::string problem;
};

// The read_ functions convert one setting, or throw a BadValue. The functions that return a Value
// are the kinds of value that a key can have; each result refers to its `field`.
namespace values {

std::uint64_t read_whole(const Setting& setting, std::uint64_t least, std::uint64_t most);
double read_real(const Setting& setting, double least, double most);
std::size_t read_choice(const Setting& setting, const std::vector<std::string>& names);
std::filesystem::path read_path(const Setting& setting);
// The longest name of a task or a parameter. read_name() returns such a name in lower case.
inline constexpr std::size_t kMaxNameLength = 31;
std::string read_name(const Setting& setting);
std::string whole_range(std::uint64_t least, std::uint64_t most);

template <class Whole>
Value whole(Whole& field, std::uint64_t least, std::uint64_t most) {
  return {"integer",
          whole_range(least, most),
          [&field, least, most](const Setting& setting) {
            field = static_cast<Whole>(read_whole(setting, least, most));
          },
          [&field] { return Json(field); },
          {{"type", "integer"}, {"minimum", least}, {"maximum", most}}};
}

Value choice(std::string& field, const std::vector<std::string>& names);

// `names` are those of the enumerators, in their order.
template <class Enum>
Value choice(Enum& field, const std::vector<std::string>& names) {
  std::string unused;
  return {"choice", choice(unused, names).range,
          [&field, names](const Setting& setting) {
            field = static_cast<Enum>(read_choice(setting, names));
          },
          [&field, names] {
            const std::size_t index = raw(field);
            return index < names.size() ? Json(names[index]) : Json(index);
          },
          choice(unused, names).schema};
}

Value whole_or_null(std::optional<std::uint64_t>& field);
// A list of whole numbers. A single number is taken as a list of one.
Value whole_list(std::vector<std::uint64_t>& field, std::uint64_t least, std::uint64_t most,
                 bool may_be_empty = false);
Value multiple_of(unsigned step, unsigned& field, unsigned most);
Value real(double& field, double least, double most);
Value flag(bool& field);
Value flag_or_auto(std::optional<bool>& field);
Value size(Size& field);
// A count, or a width and a height.
Value block(Size& field);
Value router_delays(std::vector<ForNodes<std::map<std::string, unsigned>>>& field);
Value length_weights(std::map<unsigned, double>& field);
Value turns(std::vector<Turn>& field);
Value node_choices(std::vector<ForNodes<std::string>>& field, const std::vector<std::string>& names,
                   const char* example);
// Reads a map from some of the names to sets of nodes.
Value named_nodes(std::vector<ForNodes<std::string>>& field, const std::vector<std::string>& names,
                  const char* example);
Value nodes(NodeSet& field);
Value nodes_or_null(std::optional<NodeSet>& field);
Value path_or_null(std::filesystem::path& field);
Value node_numbers(std::vector<ForNodes<double>>& field, double least, double most,
                   const char* example);
Value mapping(std::vector<NamedNumber>& field);
Value node_paths(std::vector<ForNodes<std::filesystem::path>>& field);
Value faults(std::vector<FaultEntry>& field);
Value applications(std::vector<ApplicationEntry>& field);
Value parameters(std::vector<NamedNumber>& field);
Value text(std::string& field);
// A map or a list that is stored as it was parsed, to be interpreted later.
Value unread(Setting::Pointer& field, Setting::Kind kind, const char* example);
Json setting_json(const Setting& setting);
Json fault_json(const FaultEntry& fault);

}  // namespace values
}  // namespace nocvp
