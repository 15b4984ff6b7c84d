#pragma once

#include <fmt/format.h>

#include <vector>

#include "platform/config/values.h"

// These read and write the maps whose keys are sets of nodes.
namespace nocvp::values {

NodeSet read_nodes(const Setting& setting);

template <class Item, class ReadItem>
std::vector<ForNodes<Item>> read_for_nodes(const Setting& setting, const char* example,
                                           ReadItem read_item) {
  if (setting.kind != Setting::Kind::kMap && setting.kind != Setting::Kind::kNull) {
    throw BadValue(setting, fmt::format("give a map such as {}", example));
  }
  std::vector<ForNodes<Item>> list;
  for (const Setting::Entry& entry : setting.entries) {
    list.push_back({read_nodes(*entry.key), read_item(*entry.value), entry.key->where()});
  }
  return list;
}

template <class Item>
Json write_for_nodes(const std::vector<ForNodes<Item>>& list) {
  Json map = Json::object();
  for (const ForNodes<Item>& entry : list) {
    map[entry.nodes.text()] = entry.value;
  }
  return map;
}

}  // namespace nocvp::values
