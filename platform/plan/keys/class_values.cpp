#include "platform/plan/keys/class_values.h"

#include <algorithm>

#include "platform/config/field_reader.h"
#include "platform/io/text.h"

namespace nocvp {
namespace {

constexpr const char* kClassExample = "{name: request, vcs: 0-1, reply: response}";

std::string short_name(const Key& key) { return key.name.substr(key.name.find('.') + 1); }

// A class's traffic keys may stand beside its other fields, or in a map `traffic`.
Setting with_flat_traffic(const Setting& entry) {
  Setting flat = entry;
  flat.entries.clear();
  for (const Setting::Entry& field : entry.entries) {
    if (lower_case(trimmed(field.key->text)) == "traffic" &&
        field.value->kind == Setting::Kind::kMap) {
      flat.entries.insert(flat.entries.end(), field.value->entries.begin(),
                          field.value->entries.end());
    } else {
      flat.entries.push_back(field);
    }
  }
  return flat;
}

std::array<unsigned, 2> read_vc_range(const Setting& setting) {
  std::vector<std::optional<std::uint64_t>> numbers;
  for (const Setting::Pointer& item : setting.items) {
    numbers.push_back(parse_whole(item->text));
    if (!numbers.back() || numbers.back() != numbers.front().value_or(0) + numbers.size() - 1) {
      throw BadValue(setting, "list consecutive VCs, or give a range such as 0-3");
    }
  }
  const std::vector<std::string> ends = split_at(setting.text, "-");
  if (numbers.empty() && !ends.empty() && ends.size() <= 2) {
    numbers = {parse_whole(ends.front()), parse_whole(ends.back())};
  }
  const std::uint64_t first = numbers.empty() ? kMaxVcs : numbers.front().value_or(kMaxVcs);
  const std::uint64_t last = numbers.empty() ? kMaxVcs : numbers.back().value_or(kMaxVcs);
  if (first > last || last >= kMaxVcs) {
    throw BadValue(setting, "give a VC from 0 to 15, or a range such as 0-3");
  }
  return {static_cast<unsigned>(first), static_cast<unsigned>(last)};
}

class ClassReader {
 public:
  ClassReader() : traffic_keys_(keys_of_traffic(scratch_)) {
    const std::vector<std::string> of_the_run{"enabled", "trace", "replay", "batches"};
    for (const Key& key : traffic_keys_) {
      if (std::count(of_the_run.begin(), of_the_run.end(), short_name(key)) == 0) {
        known_.push_back(short_name(key));
      }
    }
  }

  ClassEntry read(const Setting& given) {
    const Setting flat = with_flat_traffic(given);
    FieldReader fields(flat, "class", known_, kClassExample);
    ClassEntry entry;
    entry.where = given.where();
    fields.read([&] {
      read_resources(fields, entry);
      for (const Key& key : traffic_keys_) {
        if (const Setting* const value = fields.take(short_name(key))) {
          key.value.read(*value);
          entry.traffic.push_back({short_name(key), json_text(key.value.write()), value->where()});
        }
      }
    });
    return entry;
  }

 private:
  static void read_resources(FieldReader& fields, ClassEntry& entry) {
    const auto given = [&](const char* name) {
      const Setting* const setting = fields.take(name);
      return setting != nullptr && setting->kind != Setting::Kind::kNull ? setting : nullptr;
    };
    entry.name = values::read_name(fields.require("name"));
    if (const Setting* const vcs = given("vcs"); vcs != nullptr && lower_case(vcs->text) != "all") {
      entry.vcs = read_vc_range(*vcs);
    }
    if (const Setting* const plane = given("plane")) {
      entry.plane = values::read_whole(*plane, 0, kMaxPlanes - 1);
    }
    if (const Setting* const priority = given("priority")) {
      entry.priority = values::read_whole(*priority, 0, 1'000'000'000);
    }
    if (const Setting* const reply = given("reply")) {
      entry.reply = values::read_name(*reply);
    }
    if (const Setting* const cycles = given("service_cycles")) {
      entry.service_cycles = values::read_whole(*cycles, 0, 1'000'000'000);
    }
    if (const Setting* const queue = given("queue")) {
      entry.queue = values::read_name(*queue);
    }
    if (const Setting* const packets = given("queue_packets")) {
      entry.queue_packets = values::read_whole(*packets, 0, 1'000'000);
    }
    if (const Setting* const share = given("share")) {
      entry.share = values::read_real(*share, 0, 1e6);
    }
  }

  Config scratch_;
  std::vector<Key> traffic_keys_;
  std::vector<std::string> known_{"name",           "vcs",   "plane",         "priority", "reply",
                                  "service_cycles", "queue", "queue_packets", "share"};
};

Json class_json(const ClassEntry& entry) {
  const auto name_or_null = [](const std::string& name) {
    return name.empty() ? Json() : Json(name);
  };
  Json json{{"name", entry.name},
            {"vcs", entry.vcs ? fmt::format("{}-{}", (*entry.vcs)[0], (*entry.vcs)[1]) : "all"},
            {"plane", or_null(entry.plane)},
            {"priority", entry.priority},
            {"reply", name_or_null(entry.reply)},
            {"service_cycles", entry.service_cycles},
            {"queue", name_or_null(entry.queue)},
            {"queue_packets", or_null(entry.queue_packets)},
            {"share", or_null(entry.share)}};
  for (const ClassEntry::TrafficKey& key : entry.traffic) {
    const Json value = Json::parse(key.value, nullptr, false);
    json[key.name] = value.is_discarded() ? Json(key.value) : value;
  }
  return json;
}

}  // namespace

Value class_list(std::vector<ClassEntry>& field) {
  const auto read = [&field](const Setting& setting) {
    if (setting.kind != Setting::Kind::kList && setting.kind != Setting::Kind::kNull) {
      throw BadValue(setting, fmt::format("give a list such as [{}]", kClassExample));
    }
    if (setting.items.size() > kMaxClasses) {
      throw BadValue(setting, fmt::format("give at most {} classes", kMaxClasses));
    }
    field.clear();
    if (!setting.items.empty()) {
      ClassReader reader;
      for (const Setting::Pointer& entry : setting.items) {
        field.push_back(reader.read(*entry));
      }
    }
  };
  const auto write = [&field] {
    Json list = Json::array();
    std::transform(field.begin(), field.end(), std::back_inserter(list), class_json);
    return list;
  };
  return {"list", fmt::format("such as [{}]", kClassExample), read, write};
}

}  // namespace nocvp
