#include "platform/plan/keys/tile_values.h"

#include <algorithm>

#include "hw/memory/dram.h"
#include "hw/pe/bus_device.h"
#include "platform/config/field_reader.h"
#include "platform/config/node_values.h"
#include "platform/io/text.h"
#include "platform/plan/keys/host_values.h"
#include "platform/plan/keys/isa_values.h"

namespace nocvp {
namespace {

constexpr const char* kTileExample =
    "{0-14: {clock_mhz: 400}, 15: {kind: memory, base: 0xa0000000}}";
constexpr unsigned kMostSharedKib = 2U << 20;
constexpr unsigned kMostWaitCycles = 16;

using TileFields = std::vector<std::pair<std::string, Value>>;

std::uint32_t read_page_address(const Setting& setting) {
  const std::optional<std::uint64_t> address = parse_whole(setting.text);
  if (!address || *address > UINT32_MAX || *address % 4096 != 0) {
    throw BadValue(setting, "give a multiple of 0x1000 below 2^32, such as 0xa0000000");
  }
  return *address;
}

Value page_address(std::uint32_t& field) {
  return {"integer", "", [&field](const Setting& setting) { field = read_page_address(setting); },
          [&field] { return Json(fmt::format("{:#x}", field)); }};
}

Value power_of_two(unsigned& field, unsigned least, unsigned most) {
  Value value = values::whole(field, least, most);
  value.read = [&field, least, most](const Setting& setting) {
    field = values::read_whole(setting, least, most);
    if ((field & (field - 1)) != 0) {
      throw BadValue(setting, fmt::format("give a power of two from {} to {}", least, most));
    }
  };
  return value;
}

LocalRegion read_region(const Setting& setting) {
  LocalRegion region;
  FieldReader fields(setting, "region", {"base", "kib", "rom", "wait_cycles"},
                     "{base: 0x20000000, kib: 64, rom: true}");
  fields.read([&] {
    region.range.base = read_page_address(fields.require("base"));
    region.range.bytes = 1024 * values::read_whole(fields.require("kib"), 1, kMaxRamBytes / 1024);
    if (const Setting* const rom = fields.take("rom")) {
      values::flag(region.is_rom).read(*rom);
    }
    if (const Setting* const cycles = fields.take("wait_cycles")) {
      region.wait_cycles = values::read_whole(*cycles, 0, 1000);
    }
  });
  return region;
}

// Reads a list, or one item as a list of one.
template <class Item, class Read, class Write>
Value list_of(std::vector<Item>& field, Read read, Write write) {
  return {"list", "",
          [&field, read](const Setting& setting) {
            field.clear();
            for (const Setting::Pointer& item : setting.items) {
              field.push_back(read(*item));
            }
            if (setting.kind != Setting::Kind::kList && setting.kind != Setting::Kind::kNull) {
              field.push_back(read(setting));
            }
          },
          [&field, write] {
            Json list = Json::array();
            std::transform(field.begin(), field.end(), std::back_inserter(list), write);
            return list;
          }};
}

std::string read_device(const Setting& setting) {
  const std::vector<std::string> names = DeviceRegistry::names();
  if (names.empty()) {
    throw BadValue(setting, "this program has registered none; docs/extending.md shows how");
  }
  return names[values::read_choice(setting, names)];
}

Json region_json(const LocalRegion& region) {
  return {{"base", fmt::format("{:#x}", region.range.base)},
          {"kib", region.range.bytes / 1024},
          {"rom", region.is_rom},
          {"wait_cycles", region.wait_cycles}};
}

void add_memory_fields(TileFields& fields, const std::string& prefix, MemorySettings& memory) {
  std::vector<std::string> timings{MemoryTiming::kFixed};
  for (const DramPreset& preset : kDramPresets) {
    timings.emplace_back(preset.name);
  }
  fields.insert(
      fields.end(),
      {{prefix + "base", page_address(memory.base)},
       {prefix + "memory_kib", values::whole(memory.kib, 1, kMostSharedKib)},
       {prefix + "timing", values::choice(memory.timing.kind, timings)},
       {prefix + "latency_cycles", values::whole(memory.timing.latency_cycles, 1, 1'000'000)},
       {prefix + "bytes_per_cycle", values::whole(memory.timing.bytes_per_cycle, 1, 4096)},
       {prefix + "interleave_bytes", power_of_two(memory.interleave_bytes, 16, 1U << 30)},
       {prefix + "cached", values::flag(memory.is_cached)},
       {prefix + "image", values::path_or_null(memory.image)},
       {prefix + "dump", values::flag(memory.is_dumped)}});
}

TileFields fields_of(TileSettings& tile) {
  TileFields fields{
      {"kind", values::choice(tile.kind, {"pe", "memory"})},
      {"clock_mhz", values::real(tile.clock_mhz, 0.001, 100000)},
      {"crossing_cycles", values::whole(tile.crossing_cycles, 1, 64)},
      {"isa", values::isa(tile.isa)},
      {"ram_base", page_address(tile.ram_base)},
      {"wait_cycles", values::whole(tile.wait_cycles, 0, kMostWaitCycles)},
      {"regions", list_of(tile.regions, read_region, region_json)},
      {"devices",
       list_of(tile.devices, read_device, [](const std::string& name) { return Json(name); })},
      {"arguments", argument_list(tile.arguments)},
      {"console_input", console_source(tile.console_input)},
      {"window.base", page_address(tile.window_base)},
      {"window.kib", values::whole(tile.window_kib, 1, kMaxRamBytes / 1024)},
      {"window.offset", page_address(tile.window_offset)},
      {"dcache.policy", values::choice(tile.dcache.policy, {"write_back", "write_through"})}};
  for (const auto& [name, cache] :
       {std::pair<std::string, CacheParameters*>("icache", &tile.icache),
        {"dcache", &tile.dcache}}) {
    fields.insert(fields.end(), {{name + ".kib", values::whole(cache->kib, 0, 16384)},
                                 {name + ".ways", values::whole(cache->ways, 1, 64)},
                                 {name + ".line_bytes", power_of_two(cache->line_bytes, 4, 256)}});
  }
  add_memory_fields(fields, "", tile.own);
  add_memory_fields(fields, "memory.", tile.beside);
  return fields;
}

class TileReader {
 public:
  TileEntry read(const Setting& key, const Setting& value) {
    // `--set tiles.3.clock_mhz=200` gives the key 3.clock_mhz.
    const std::size_t dot = key.text.find('.');
    Setting nodes = key;
    nodes.text = key.text.substr(0, dot);
    TileEntry entry{values::read_nodes(nodes),
                    dot == std::string::npos ? "" : lower_case(key.text.substr(dot + 1)),
                    {},
                    key.where()};
    read_field(entry.suffix, value, key.where(), entry);
    return entry;
  }

 private:
  void read_field(const std::string& name, const Setting& setting, const std::string& where,
                  TileEntry& entry) {
    const std::string prefix = name.empty() ? "" : name + ".";
    for (const auto& [known, value] : fields_) {
      if (known == name) {
        read_value(name, value, setting, entry);
        return;
      }
    }
    if (names_below(prefix).empty()) {
      throw InputError(where, "a tile can have no field {}; use {}", in_quotes(name),
                       fmt::join(names_near(name), ", "));
    }
    if (setting.kind != Setting::Kind::kMap && setting.kind != Setting::Kind::kNull) {
      throw InputError(where, "{} is {}; give a map with some of {}",
                       name.empty() ? "this tile" : "this tile's " + name, setting.shown(),
                       fmt::join(names_below(prefix), ", "));
    }
    for (const Setting::Entry& field : setting.entries) {
      read_field(prefix + lower_case(trimmed(field.key->text)), *field.value, field.key->where(),
                 entry);
    }
  }

  static void read_value(const std::string& name, const Value& value, const Setting& setting,
                         TileEntry& entry) {
    if (std::any_of(entry.fields.begin(), entry.fields.end(),
                    [&](const TileEntry::Field& field) { return field.name == name; })) {
      throw InputError(setting.where(), "this tile's {} is given twice; keep one", name);
    }
    try {
      value.read(setting);
    } catch (const BadValue& bad) {
      throw InputError(bad.where, "this tile's {} {}", name, bad.problem);
    }
    entry.fields.push_back({name, json_text(value.write()), setting.where()});
  }

  [[nodiscard]] std::vector<std::string> names_below(const std::string& prefix) const {
    std::vector<std::string> names;
    for (const auto& field : fields_) {
      if (field.first.rfind(prefix, 0) == 0) {
        const std::string name = split_at(field.first.substr(prefix.size()), ".").front();
        names.insert(names.end(), std::count(names.begin(), names.end(), name) == 0 ? 1 : 0, name);
      }
    }
    return names;
  }

  [[nodiscard]] std::vector<std::string> names_near(const std::string& name) const {
    const std::vector<std::string> siblings = names_below(name.substr(0, name.rfind('.') + 1));
    return siblings.empty() ? names_below("") : siblings;
  }

  TileSettings scratch_;
  TileFields fields_ = fields_of(scratch_);
};

}  // namespace

void TileSettings::apply(const TileEntry& entry) {
  const TileFields fields = fields_of(*this);
  for (const TileEntry::Field& given : entry.fields) {
    for (const auto& [name, value] : fields) {
      if (name == given.name) {
        value.read(*read_yaml_argument(given.value, given.where));
        origins[name] = given.where;
      }
    }
  }
  entry_origin = entry.where;
}

Value tile_map(std::vector<TileEntry>& field) {
  const auto read = [&field](const Setting& setting) {
    if (setting.kind != Setting::Kind::kMap && setting.kind != Setting::Kind::kNull) {
      throw BadValue(setting, fmt::format("give a map such as {}", kTileExample));
    }
    field.clear();
    for (const Setting::Entry& given : setting.entries) {
      TileEntry entry = TileReader().read(*given.key, *given.value);
      for (const TileEntry& earlier : field) {
        if (earlier.suffix == entry.suffix && earlier.nodes.text() == entry.nodes.text()) {
          throw BadValue(*given.key, "these nodes are given twice, so join their entries");
        }
      }
      field.push_back(std::move(entry));
    }
  };
  const auto write = [&field] {
    Json map = Json::object();
    for (const TileEntry& entry : field) {
      Json& own = map[entry.nodes.text() + (entry.suffix.empty() ? "" : ".") + entry.suffix];
      for (const TileEntry::Field& each : entry.fields) {
        Json* place = &own;
        for (const std::string& part : words_of(each.name.substr(entry.suffix.size()), ".")) {
          place = &(*place)[part];
        }
        *place = Json::parse(each.value, nullptr, false);
      }
    }
    return map;
  };
  return {"map", fmt::format("such as {}", kTileExample), read, write};
}

}  // namespace nocvp
