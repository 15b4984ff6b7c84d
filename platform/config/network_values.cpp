// The values of the keys that describe a network.

#include <fmt/format.h>

#include <boost/algorithm/string/replace.hpp>

#include "platform/config/field_reader.h"
#include "platform/config/node_values.h"
#include "platform/config/values.h"
#include "platform/io/text.h"

namespace nocvp::values {
namespace {

// The names of the directions, in the order of a grid's ports.
constexpr std::array kDirections{"east", "west", "north", "south"};

Size read_size(const Setting& setting, std::size_t most_dimensions, const char* remedy) {
  const std::vector<std::string> parts =
      split_at(boost::replace_all_copy(lower_case(setting.text), "\xc3\x97", "x"), "x");
  std::vector<unsigned> sides;
  std::uint64_t nodes = 1;
  for (const std::string& part : parts) {
    const std::uint64_t side = parse_whole(part).value_or(0);
    if (side == 0 || sides.size() == most_dimensions) {
      throw BadValue(setting, remedy + (parts.size() == 1 ? number_advice(setting.text) : ""));
    }
    if (side > kMaxNodes || (nodes *= side) > kMaxNodes) {
      throw BadValue(setting, "that is over the limit of 65536 nodes, so give a smaller size");
    }
    sides.push_back(side);
  }
  sides.resize(std::max<std::size_t>(sides.size(), 2), 1);
  Size size{{sides[0], sides[1], static_cast<unsigned>(nodes) / sides[0] / sides[1]},
            parts.size() == 1};
  if (sides.size() > kDimensions) {
    size.higher_sides.assign(sides.begin() + 2, sides.end());
  }
  return size;
}

Value size_value(Size& field, const char* range, std::size_t most_dimensions, const char* remedy) {
  return {
      "size", range,
      [=, &field](const Setting& setting) { field = read_size(setting, most_dimensions, remedy); },
      [&field] { return field.is_count ? Json(field.width) : Json(field.text()); }};
}

std::string turn_name(const Turn& turn) {
  // A program can set a turn with a port that has no name, which is then shown as a number.
  const auto name = [](PortId port) {
    return raw(port) < kDirections.size() ? kDirections[raw(port)] : std::to_string(raw(port));
  };
  return fmt::format("{}_{}", name(turn.from), name(turn.to));
}

Turn read_turn(const Setting& setting) {
  std::vector<Turn> turns;
  std::vector<std::string> names;
  for (const PortId from : {kEast, kWest, kNorth, kSouth}) {
    for (const PortId to : {kEast, kWest, kNorth, kSouth}) {
      if (to != from && to != opposite(from)) {
        names.push_back(turn_name(turns.emplace_back(Turn{from, to})));
      }
    }
  }
  Setting joined = setting;
  joined.text = fmt::format("{}", fmt::join(split_at(setting.text, "- "), "_"));
  return turns[read_choice(joined, names)];
}

}  // namespace

Value size(Size& field) {
  constexpr std::size_t kMostDimensions = 16;
  return size_value(field, "4x4, 4x4x2, or a count such as 16; up to 65536 nodes", kMostDimensions,
                    "give WIDTHxHEIGHT, from 1x1 up, such as 4x4; up to 16 sides, as in 4x4x2; or "
                    "the number of nodes of a ring or a tree");
}

Value block(Size& field) {
  return size_value(field, "a count such as 4, or a block such as 2x2", 2,
                    "give a count such as 4, or a block such as 2x2");
}

Value router_delays(std::vector<ForNodes<std::map<std::string, unsigned>>>& field) {
  static constexpr const char* kExample = "{5: {route_cycles: 2}, 8-11: {credit_cycles: 0}}";
  const auto read_delays = [](const Setting& map) {
    const std::vector<std::string> names(kStageDelayNames.begin(), kStageDelayNames.end());
    FieldReader fields(map, "entry of network.router_delays", names, "{route_cycles: 2}");
    std::map<std::string, unsigned> delays;
    fields.read([&] {
      for (const std::string& name : names) {
        if (const Setting* const cycles = fields.take(name)) {
          delays[name] =
              read_whole(*cycles, name == "switch_allocation_cycles" ? 1 : 0, kMostStageCycles);
        }
      }
    });
    return delays;
  };
  return {"map", fmt::format("such as {}", kExample),
          [&field, read_delays](const Setting& setting) {
            field = read_for_nodes<std::map<std::string, unsigned>>(setting, kExample, read_delays);
          },
          [&field] { return write_for_nodes(field); }};
}

Value turns(std::vector<Turn>& field) {
  static constexpr const char* kExample = "[north_west, south_west]";
  const auto read = [&field](const Setting& setting) {
    if (setting.kind != Setting::Kind::kList && setting.kind != Setting::Kind::kNull) {
      throw BadValue(setting, fmt::format("give a list such as {}", kExample));
    }
    field.clear();
    for (const Setting::Pointer& item : setting.items) {
      field.push_back(read_turn(*item));
    }
  };
  const auto write = [&field] {
    Json list = Json::array();
    std::transform(field.begin(), field.end(), std::back_inserter(list), turn_name);
    return list;
  };
  return {"list", fmt::format("such as {}", kExample), read, write};
}

}  // namespace nocvp::values
