// The table of keys as a JSON Schema, for editors.

#include "platform/plan/keys/keys.h"

namespace nocvp {
namespace {

Json schema_of(const Value& value) {
  static const std::map<std::string, std::vector<std::string>> by_type{
      {"integer", {"integer", "null"}},
      {"nodes", {"integer", "string", "array", "null"}},
      {"size", {"integer", "string"}},
      {"path", {"string", "null"}},
      {"map", {"object", "null"}},
      {"list", {"array", "integer", "null"}},
      {"path or map", {"string", "object", "null"}},
      {"boolean", {"boolean"}}};
  if (!value.schema.is_null()) {
    return value.schema;
  }
  Json schema = Json::object();
  if (const auto types = by_type.find(value.type); types != by_type.end()) {
    schema["type"] = types->second;
  }
  return schema;
}

}  // namespace

Json config_schema() {
  Json root{{"$schema", "http://json-schema.org/draft-07/schema#"},
            {"title", "A configuration of nocvp"},
            {"type", {"object", "null"}},
            {"additionalProperties", false},
            {"properties", Json::object()}};
  Config defaults;
  for (const Key& key : key_table(defaults)) {
    Json schema = schema_of(key.value);
    schema["description"] =
        fmt::format("{}{}{}", key.help, key.unit.empty() ? "" : " (" + key.unit + ")",
                    key.value.range.rfind("such as", 0) == 0 ? ", " + key.value.range : "");
    schema["default"] = key.value.write();
    const std::size_t dot = key.name.find('.');
    if (dot == std::string::npos) {
      root["properties"][key.name] = schema;
      continue;
    }
    const std::string section = key.name.substr(0, dot);
    const std::string name = key.name.substr(dot + 1);
    root["properties"].emplace(section,
                               Json{{"type", {"object", "null"}}, {"additionalProperties", false}});
    root["properties"][section]["properties"][name] = schema;
    root["properties"][key.name] = {
        {"$ref", fmt::format("#/properties/{}/properties/{}", section, name)}};
  }
  return root;
}

}  // namespace nocvp
