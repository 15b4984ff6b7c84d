#include "platform/plan/tiles/address_plan.h"

#include <algorithm>
#include <fstream>
#include <set>

#include "platform/io/errors.h"

namespace nocvp {
namespace {

// A range in an address space, with what a message needs.
struct Occupant {
  std::uint64_t base;
  std::uint64_t bytes;
  std::string name;
  std::string where;  // empty unless the key `tiles` has placed it
};

std::vector<Occupant> built_in_devices(const AddressSetup& plan) {
  std::vector<Occupant> devices;
  for (const auto& [range, name, is_there] :
       {std::tuple{kFinisherRange, "the test finisher", true},
        {kClintRange, "the CLINT", true},
        {kUartRange, "the UART", true},
        {AddressRange{kNiRange.base, kDmaRange.base + kDmaRange.bytes - kNiRange.base},
         "the registers of the network interface and the DMA", true},
        {kRepositoryRange, "the kernel's repository", !plan.config.applications.empty()}}) {
    if (is_there) {
      devices.push_back({range.base, range.bytes, name, ""});
    }
  }
  return devices;
}

void require_apart(const Occupant& one, const std::vector<Occupant>& others) {
  if (one.base + one.bytes > std::uint64_t{1} << 32) {
    throw InputError(one.where, "{} would end at {:#x}, beyond 4 GiB; lower its base or its size",
                     one.name, one.base + one.bytes - 1);
  }
  for (const Occupant& other : others) {
    if (one.base < other.base + other.bytes && other.base < one.base + one.bytes) {
      throw InputError(one.where.empty() ? other.where : one.where,
                       "{} at {:#x} to {:#x} overlaps {} at {:#x} to {:#x}; move one{}", one.name,
                       one.base, one.base + one.bytes - 1, other.name, other.base,
                       other.base + other.bytes - 1,
                       one.base == other.base && one.name.rfind("the memory", 0) == 0 &&
                               other.name.rfind("the memory", 0) == 0
                           ? ", or give both the same size and interleave_bytes"
                           : "");
    }
  }
}

class AddressPlanner {
 public:
  AddressPlanner(const AddressSetup& plan, const TileTable& tiles)
      : plan_(plan), tiles_(tiles), occupants_(built_in_devices(plan)) {}

  void plan() {
    for (std::uint32_t index = 0; index < tiles_.nodes(); ++index) {
      const NodeId node{index};
      const TileSettings& tile = tiles_[node];
      const bool has_pe = std::binary_search(plan_.pe_nodes.begin(), plan_.pe_nodes.end(), node);
      if (tiles_.is_memory(node)) {
        add_memory(node, tile, tile.own, "");
      } else if (has_pe && has_any(tile, "memory.")) {
        add_memory(node, tile, tile.beside, "memory.");
      }
      if (has_pe && has_any(tile, "window.")) {
        add_window(node, tile);
      }
    }
    for (const Group& group : groups_) {
      add_range(group);
    }
    std::sort(
        plan_.memory.ranges.begin(), plan_.memory.ranges.end(),
        [](const auto& left, const auto& right) { return left.range.base < right.range.base; });
    check_each_pe();
    plan_.warnings.insert(plan_.warnings.end(), warnings_.begin(), warnings_.end());
  }

 private:
  // The memories that form one range.
  struct Group {
    MemorySettings settings;
    std::vector<NodeId> nodes;
    std::string where;
  };

  static bool has_any(const TileSettings& tile, const std::string& prefix) {
    const auto first = tile.origins.lower_bound(prefix);
    return first != tile.origins.end() && first->first.rfind(prefix, 0) == 0;
  }

  void add_memory(NodeId node, const TileSettings& tile, const MemorySettings& memory,
                  const std::string& prefix) {
    if (!tile.has(prefix + "base")) {
      throw InputError(tile.entry_origin,
                       "the memory of node {} has no address; give it `base`, such as 0xa0000000",
                       raw(node));
    }
    plan_.memory.nodes[raw(node)].timing = memory.timing;
    for (const std::string name : {"latency_cycles", "bytes_per_cycle"}) {
      if (memory.timing.kind != MemoryTiming::kFixed && tile.has(prefix + name)) {
        warnings_.insert(tile.where(prefix + name) + " has no effect unless timing is fixed");
      }
    }
    const auto group = std::find_if(groups_.begin(), groups_.end(), [&](const Group& each) {
      return memory.interleave_bytes != 0 && each.settings.base == memory.base &&
             each.settings.kib == memory.kib &&
             each.settings.interleave_bytes == memory.interleave_bytes;
    });
    if (group == groups_.end()) {
      groups_.push_back({memory, {node}, tile.where(prefix + "base")});
      return;
    }
    if (std::tie(memory.is_cached, memory.is_dumped, memory.image) !=
        std::tie(group->settings.is_cached, group->settings.is_dumped, group->settings.image)) {
      throw InputError(tile.entry_origin,
                       "the memories of nodes {} and {} form one range; give both the same cached, "
                       "dump and image",
                       raw(group->nodes.front()), raw(node));
    }
    group->nodes.push_back(node);
  }

  void occupy(Occupant occupant) {
    require_apart(occupant, occupants_);
    occupants_.push_back(std::move(occupant));
  }

  void add_range(const Group& group) {
    const MemorySettings& memory = group.settings;
    const std::uint64_t own_bytes = std::uint64_t{memory.kib} * 1024;
    const std::uint64_t bytes = own_bytes * group.nodes.size();
    if (group.nodes.size() > 1 && own_bytes % memory.interleave_bytes != 0) {
      throw InputError(group.where,
                       "each memory must hold whole stripes of {} bytes; change "
                       "memory_kib or interleave_bytes",
                       memory.interleave_bytes);
    }
    occupy({memory.base, bytes, fmt::format("the memory of node {}", raw(group.nodes.front())),
            group.where});
    plan_.memory.ranges.push_back({{memory.base, static_cast<std::uint32_t>(bytes)},
                                   group.nodes,
                                   memory.interleave_bytes,
                                   memory.is_cached,
                                   memory.is_dumped});
    if (!memory.image.empty()) {
      load_image(memory, bytes);
    }
  }

  void load_image(const MemorySettings& memory, std::uint64_t room) {
    std::error_code error;
    const std::uintmax_t size = std::filesystem::file_size(memory.image, error);
    if (!error && size > room) {
      throw InputError(memory.image.string(),
                       "this image has {} bytes, and its memory {}; raise memory_kib", size, room);
    }
    std::vector<unsigned char> bytes(error ? 0 : size);
    std::ifstream file(memory.image, std::ios::binary);
    // NOLINTNEXTLINE(cppcoreguidelines-pro-type-reinterpret-cast): streams read only chars
    file.read(reinterpret_cast<char*>(bytes.data()), static_cast<std::streamsize>(bytes.size()));
    if (error || !file) {
      throw InputError(memory.image.string(), "cannot read this image{}; check the path",
                       error ? " (" + error.message() + ")" : "");
    }
    if (size == 0) {
      plan_.warnings.push_back(memory.image.string() +
                               ": this image is empty, so its memory starts with zeros");
    }
    plan_.memory.contents.push_back({memory.base, std::move(bytes)});
    plan_.input_files.push_back(memory.image);
  }

  // The windows that one entry gives to several nodes follow each other.
  void add_window(NodeId node, const TileSettings& tile) {
    const AddressRange ram = plan_.cores[raw(node)].ram();
    if (!tile.has("window.base") || !tile.has("window.kib")) {
      throw InputError(tile.entry_origin, "the window of node {} needs `base` and `kib`; add them",
                       raw(node));
    }
    const std::uint32_t bytes = tile.window_kib * 1024;
    if (std::uint64_t{tile.window_offset} + bytes > ram.bytes) {
      throw InputError(tile.where("window.kib"),
                       "the window would end beyond the {} KiB of node {}'s RAM; lower its kib or "
                       "its offset",
                       ram.bytes / 1024, raw(node));
    }
    std::uint64_t& next = next_windows_.emplace(tile.window_base, tile.window_base).first->second;
    occupy(
        {next, bytes, fmt::format("the window of node {}", raw(node)), tile.where("window.base")});
    plan_.memory.ranges.push_back(
        {{static_cast<std::uint32_t>(std::exchange(next, next + bytes)), bytes},
         {node},
         0,
         false,
         false,
         ram.base + tile.window_offset});
  }

  void check_each_pe() {
    std::set<const TileSettings*> seen;
    for (const NodeId node : plan_.pe_nodes) {
      const TileSettings& tile = tiles_[node];
      if (!seen.insert(&tile).second) {
        continue;
      }
      const std::size_t shared = occupants_.size();
      const AddressRange ram = plan_.cores[raw(node)].ram();
      occupy({ram.base, ram.bytes, fmt::format("the RAM of node {}", raw(node)),
              tile.has("ram_base") ? tile.where("ram_base") : ""});
      for (const LocalRegion& region : tile.regions) {
        occupy({region.range.base, region.range.bytes,
                fmt::format("a region of node {}", raw(node)), tile.where("regions")});
      }
      occupants_.resize(shared);
    }
  }

  const AddressSetup& plan_;
  const TileTable& tiles_;
  std::vector<Occupant> occupants_;
  std::vector<Group> groups_;
  std::map<std::uint32_t, std::uint64_t> next_windows_;
  std::set<std::string> warnings_;
};

}  // namespace

void plan_addresses(const AddressSetup& plan, const TileTable& tiles) {
  AddressPlanner(plan, tiles).plan();
}

}  // namespace nocvp
