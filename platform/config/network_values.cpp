// The values of the keys that describe a network.

#include <fmt/format.h>

#include <boost/algorithm/string/replace.hpp>

#include "platform/config/values.h"
#include "platform/io/text.h"

namespace nocvp::values {
namespace {

// The names of the directions, in the order of a grid's ports.
constexpr std::array kDirections{"east", "west", "north", "south"};

Size read_size(const Setting& setting) {
  const std::vector<std::string> parts =
      split_at(boost::replace_all_copy(lower_case(setting.text), "\xc3\x97", "x"), "x");
  Coordinates sides{1, 1, 1};
  std::uint64_t nodes = 1;
  for (std::size_t dimension = 0; dimension < parts.size(); ++dimension) {
    const std::uint64_t side = parse_whole(parts[dimension]).value_or(0);
    if (side == 0 || dimension == kDimensions) {
      throw BadValue(
          setting,
          "give WIDTHxHEIGHT, from 1x1 up, such as 4x4; 4x4x2 in three dimensions; or the "
          "number of nodes of a ring or a tree" +
              (parts.size() == 1 ? number_advice(setting.text) : ""));
    }
    if (side > kMaxNodes || (nodes *= side) > kMaxNodes) {
      throw BadValue(setting, "that is over the limit of 65536 nodes, so give a smaller size");
    }
    sides[dimension] = side;
  }
  return {{sides[0], sides[1], sides[2]}, parts.size() == 1};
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
  return {"size", "4x4, 4x4x2, or a count such as 16; up to 65536 nodes",
          [&field](const Setting& setting) { field = read_size(setting); },
          [&field] { return field.is_count ? Json(field.width) : Json(field.text()); }};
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
