// The value of the key `faults`.

#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "platform/config/field_reader.h"
#include "platform/io/text.h"

namespace nocvp::values {
namespace {

constexpr const char* kFaultExample = "{cycle: 5000, link: [5, 6], kind: dead}";

std::vector<std::string> fault_kinds() { return {"dead", "stuck_wire", "noise"}; }

class FaultReader : FieldReader {
 public:
  explicit FaultReader(const Setting& entry)
      : FieldReader(entry, "fault",
                    {"cycle", "until", "kind", "link", "router", "count", "one_way", "wire",
                     "value", "bit_error_rate"},
                    kFaultExample),
        where_(entry.where()) {}

  FaultEntry read_fault() {
    FaultEntry fault;
    fault.where = where_;
    read([&] {
      fault.kind = static_cast<FaultKind>(read_choice(require("kind"), fault_kinds()));
      read_time(fault);
      read_place(fault);
      read_damage(fault);
    });
    return fault;
  }

 private:
  static bool is_random(const Setting& setting) { return lower_case(setting.text) == "random"; }

  static std::uint64_t any_whole(const Setting& setting, std::uint64_t least = 0) {
    return read_whole(setting, least, std::numeric_limits<std::uint64_t>::max());
  }

  void read_time(FaultEntry& fault) {
    if (const Setting* const cycle = take("cycle")) {
      const bool is_range = cycle->items.size() == 2;
      fault.first_cycle = any_whole(is_range ? *cycle->items[0] : *cycle);
      fault.last_cycle =
          is_range ? any_whole(*cycle->items[1], fault.first_cycle) : fault.first_cycle;
    }
    if (const Setting* const until = take("until");
        until != nullptr && until->kind != Setting::Kind::kNull) {
      fault.until = any_whole(*until, raw(after(Cycle{fault.last_cycle}, 1)));
    }
  }

  void read_place(FaultEntry& fault) {
    fault.on_router = has("router");
    const Setting& place = require(fault.on_router ? "router" : "link", "link or router");
    if (fault.on_router && fault.kind != FaultKind::kDead) {
      throw InputError(place.where(),
                       "a router can only be dead; name a link for this kind of fault");
    }
    if (is_random(place)) {
      const Setting* const count = take("count");
      fault.count = count == nullptr ? 1 : any_whole(*count);
    } else if (fault.on_router) {
      fault.router = any_whole(place);
    } else if (place.items.size() == 2) {
      fault.link = {any_whole(*place.items[0]), any_whole(*place.items[1])};
    } else {
      throw BadValue(place, "give its two routers, such as [5, 6], or random");
    }
    if (const Setting* const one_way = fault.on_router ? nullptr : take("one_way")) {
      flag(fault.one_way).read(*one_way);
    }
  }

  void read_damage(FaultEntry& fault) {
    if (fault.kind == FaultKind::kNoise) {
      fault.bit_error_rate = read_real(require("bit_error_rate"), 0, 1);
    } else if (fault.kind == FaultKind::kStuckWire) {
      const Setting& wire = require("wire");
      fault.wire = is_random(wire) ? std::nullopt : std::optional(any_whole(wire));
      const Setting* const value = take("value");
      fault.value = value != nullptr && read_whole(*value, 0, 1) == 1;
    }
  }

  std::string where_;
};

template <class Item>
Json given_or_random(const std::optional<Item>& item) {
  return item ? Json(*item) : Json("random");
}

}  // namespace

Json fault_json(const FaultEntry& fault) {
  Json json;
  json["cycle"] = fault.first_cycle == fault.last_cycle
                      ? Json(fault.first_cycle)
                      : Json::array({fault.first_cycle, fault.last_cycle});
  if (fault.until) {
    json["until"] = *fault.until;
  }
  json[fault.on_router ? "router" : "link"] =
      fault.on_router ? given_or_random(fault.router) : given_or_random(fault.link);
  if (!fault.router && !fault.link) {
    json["count"] = fault.count;
  }
  if (fault.one_way) {
    json["one_way"] = true;
  }
  FaultKind kind = fault.kind;
  json["kind"] = choice(kind, fault_kinds()).write();
  if (fault.kind == FaultKind::kNoise) {
    json["bit_error_rate"] = fault.bit_error_rate;
  } else if (fault.kind == FaultKind::kStuckWire) {
    json["wire"] = given_or_random(fault.wire);
    json["value"] = fault.value ? 1 : 0;
  }
  return json;
}

Value faults(std::vector<FaultEntry>& field) {
  const auto read = [&field](const Setting& setting) {
    if (setting.kind != Setting::Kind::kList && setting.kind != Setting::Kind::kNull) {
      throw BadValue(setting, fmt::format("give a list such as [{}]", kFaultExample));
    }
    field.clear();
    for (const Setting::Pointer& entry : setting.items) {
      field.push_back(FaultReader(*entry).read_fault());
    }
  };
  const auto write = [&field] {
    Json list = Json::array();
    std::transform(field.begin(), field.end(), std::back_inserter(list), fault_json);
    return list;
  };
  return {"list", fmt::format("such as [{}]", kFaultExample), read, write};
}

}  // namespace nocvp::values
