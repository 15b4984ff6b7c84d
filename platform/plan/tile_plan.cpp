#include "platform/plan/tile_plan.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "hw/kernel/picoseconds.h"
#include "platform/io/errors.h"
#include "platform/io/text.h"
#include "platform/plan/clock_plan.h"
#include "platform/plan/tiles/address_plan.h"

namespace nocvp {
namespace {

bool is_field_of_pe(const std::string& name) {
  const std::vector<std::string> names = words_of(
      "isa ram_base wait_cycles regions devices window icache dcache memory arguments "
      "console_input");
  return std::count(names.begin(), names.end(), name.substr(0, name.find('.'))) != 0;
}

bool is_field_of_memory(const std::string& name) {
  const std::vector<std::string> of_both = words_of("kind clock_mhz crossing_cycles memory_kib");
  return !is_field_of_pe(name) && std::count(of_both.begin(), of_both.end(), name) == 0;
}

class TilePlanner {
 public:
  TilePlanner(RunPlan& plan, const TileTable& tiles) : plan_(plan), tiles_(tiles) {}

  void plan() {
    plan_.memory.nodes.resize(plan_.nodes());
    plan_.cores.resize(plan_.nodes());
    std::uint32_t rank = 0;
    for (const NodeId node : plan_.pe_nodes) {
      plan_pe(node, tiles_[node]);
      plan_.cores[raw(node)].hart_id = plan_.config.pe.hart_ids == HartIds::kRank ? rank++ : 0;
    }
    if (plan_.config.tiles.empty()) {
      return;
    }
    for (std::uint32_t index = 0; index < plan_.nodes(); ++index) {
      const NodeId node{index};
      if (tiles_.is_memory(node)) {
        plan_.memory.nodes[index].clock = clock_of_memory(tiles_[node]);
      }
    }
    plan_addresses({plan_.config, plan_.pe_nodes, plan_.cores, plan_.memory, plan_.warnings,
                    plan_.input_files},
                   tiles_);
    check_caches();
    plan_access_classes();
    warn_of_idle_entries();
    plan_.warnings.insert(plan_.warnings.end(), warnings_.begin(), warnings_.end());
  }

 private:
  TileClock clock_of(const TileSettings& tile) {
    const std::uint64_t network_ps = std::llround(in_picoseconds(clock_period(plan_.config)));
    const std::uint64_t own_ps =
        tile.has("clock_mhz") ? std::llround(1e6 / tile.clock_mhz) : network_ps;
    if (own_ps == network_ps && tile.has("crossing_cycles")) {
      warnings_.insert(tile.where("crossing_cycles") +
                       " has no effect on a tile that has the network's clock");
    }
    return {{own_ps, network_ps}, own_ps == network_ps ? 0 : tile.crossing_cycles};
  }

  TileClock clock_of_memory(const TileSettings& tile) {
    if (tile.own.timing.kind == MemoryTiming::kFixed) {
      return clock_of(tile);
    }
    for (const char* const field : {"clock_mhz", "crossing_cycles"}) {
      if (tile.has(field)) {
        warnings_.insert(tile.where(field) +
                         " has no effect on a DRAM, which has its preset's clock");
      }
    }
    return {};
  }

  void plan_pe(NodeId node, const TileSettings& tile) {
    PeParameters& core = plan_.cores[raw(node)] = plan_.config.pe;
    core.isa = plan_.isas[raw(node)]->name;
    if (tile.origins.empty()) {
      return;
    }
    for (const auto& field : tile.origins) {
      if (is_field_of_memory(field.first)) {
        throw InputError(
            tile.where(field.first),
            "this is a field of a memory, and node {} has a PE; add `kind: memory`, or "
            "put it under `memory`",
            raw(node));
      }
    }
    if (tile.has("memory_kib") && tile.own.kib > kMaxRamBytes / 1024) {
      throw InputError(tile.where("memory_kib"), "a PE's RAM has {} KiB at most; lower this",
                       kMaxRamBytes / 1024);
    }
    core.memory_kib = tile.has("memory_kib") ? tile.own.kib : core.memory_kib;
    core.ram_base = tile.has("ram_base") ? tile.ram_base : core.ram_base;
    core.wait_cycles = tile.wait_cycles;
    core.clock = clock_of(tile);
    plan_.memory.nodes[raw(node)] = {core.clock, std::nullopt, tile.icache, tile.dcache,
                                     tile.regions};
  }

  void check_cache(const TileSettings& tile, const std::string& name,
                   const CacheParameters& cache) {
    if (cache.kib == 0) {
      if (!tile.has(name + ".kib") && (tile.has(name + ".ways") || tile.has(name + ".line_bytes") ||
                                       tile.has(name + ".policy"))) {
        throw InputError(tile.entry_origin, "this tile's {} has no size; give it `kib`", name);
      }
      return;
    }
    const std::string where = tile.where(name + ".kib");
    if (cache.kib * 1024 % (cache.ways * cache.line_bytes) != 0) {
      throw InputError(where,
                       "{} KiB make no whole number of sets with {} ways of {} bytes; change one",
                       cache.kib, cache.ways, cache.line_bytes);
    }
    bool has_use = false;
    for (const SharedRange& shared : plan_.memory.ranges) {
      has_use = has_use || shared.is_cached;
      if (shared.is_cached && shared.nodes.size() > 1 && shared.stripe_bytes < cache.line_bytes) {
        throw InputError(tile.has(name + ".line_bytes") ? tile.where(name + ".line_bytes") : where,
                         "a line of {} bytes would lie in several of the memories at {:#x}; raise "
                         "their interleave_bytes to that",
                         cache.line_bytes, shared.range.base);
      }
    }
    if (!has_use) {
      warnings_.insert(where +
                       " has no effect, since only a memory with `cached: true` is cached, and a "
                       "PE's own RAM is not");
    }
  }

  void check_caches() {
    for (const NodeId node : plan_.pe_nodes) {
      const TileSettings& tile = tiles_[node];
      check_cache(tile, "icache", tile.icache);
      check_cache(tile, "dcache", tile.dcache);
      if (tile.icache.kib != 0 && !plan_.isas[raw(node)]->fetches_beyond_ram()) {
        warnings_.insert(fmt::format("{} has no effect on {}, which fetches only from its RAM",
                                     tile.where("icache.kib"), plan_.isas[raw(node)]->name));
      }
    }
  }

  void plan_access_classes() {
    const auto class_named = [&](const char* name) {
      const auto found = std::find_if(plan_.classes.begin(), plan_.classes.end(),
                                      [&](const MessageClass& each) { return each.name == name; });
      return found == plan_.classes.end()
                 ? std::nullopt
                 : std::optional(static_cast<ClassId>(found - plan_.classes.begin()));
    };
    const std::optional<ClassId> request = class_named(kMemoryRequestClass);
    const std::optional<ClassId> reply = class_named(kMemoryReplyClass);
    if (plan_.memory.ranges.empty()) {
      return;
    }
    if (request.has_value() != reply.has_value() || request == ClassId{0} || reply == ClassId{0}) {
      throw InputError(plan_.config.where("classes"),
                       "list both {} and {}, after a first class for the firmware's messages",
                       kMemoryRequestClass, kMemoryReplyClass);
    }
    plan_.memory.request_class = request.value_or(ClassId{0});
    plan_.memory.reply_class = reply.value_or(ClassId{0});
  }

  void warn_of_idle_entries() {
    for (const TileEntry& entry : plan_.config.tiles) {
      const std::vector<NodeId> nodes = entry.nodes.resolve(plan_.nodes(), entry.where);
      for (const TileEntry::Field& field : entry.fields) {
        if (std::none_of(nodes.begin(), nodes.end(), [&](NodeId node) {
              return tiles_.is_memory(node)
                         ? !is_field_of_pe(field.name)
                         : std::binary_search(plan_.pe_nodes.begin(), plan_.pe_nodes.end(), node);
            })) {
          warnings_.insert(fmt::format("{}: {} has no effect, since none of the nodes {} has a PE",
                                       field.where, field.name, entry.nodes.text()));
        }
      }
    }
  }

  RunPlan& plan_;
  const TileTable& tiles_;
  std::set<std::string> warnings_;
};

}  // namespace

void plan_tiles(RunPlan& plan, const TileTable& tiles) {
  if (!plan.pe_nodes.empty()) {
    TilePlanner(plan, tiles).plan();
  }
}

std::vector<AddressRange> loadable_ranges(const RunPlan& plan, NodeId node) {
  std::vector<AddressRange> ranges;
  for (const LocalRegion& region : plan.memory.nodes[raw(node)].regions) {
    ranges.push_back(region.range);
  }
  for (const SharedRange& shared : plan.memory.ranges) {
    ranges.insert(ranges.end(), shared.ram_address ? 0 : 1, shared.range);
  }
  return ranges;
}

void plan_shared_segments(RunPlan& plan) {
  std::set<const Firmware*> seen;
  std::vector<std::pair<const Program::Segment*, const Firmware*>> loaded;
  for (const NodeId node : plan.pe_nodes) {
    const Firmware& firmware = *plan.firmware[raw(node)];
    if (!seen.insert(&firmware).second) {
      continue;
    }
    for (const Program::Segment& segment : firmware.program.segments) {
      if (plan.memory.range_at(segment.address) == nullptr) {
        continue;
      }
      const AddressRange range{segment.address, static_cast<std::uint32_t>(segment.bytes.size())};
      for (const auto& [other, owner] : loaded) {
        if (range.overlaps({other->address, static_cast<std::uint32_t>(other->bytes.size())}) &&
            (other->address != segment.address || other->bytes != segment.bytes)) {
          throw InputError(
              firmware.file.string(),
              "its segment at {:#x} overlaps another of {} in shared memory; link them "
              "for different addresses",
              segment.address, owner->file.string());
        }
      }
      loaded.emplace_back(&segment, &firmware);
      plan.memory.contents.push_back({segment.address, segment.bytes});
    }
  }
}

}  // namespace nocvp
