#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "hw/kernel/clock_ratio.h"
#include "hw/memory/address_range.h"

namespace nocvp {

// Accesses travel in the classes of these names, if the configuration lists them.
inline constexpr const char* kMemoryRequestClass = "memory_request";
inline constexpr const char* kMemoryReplyClass = "memory_reply";

struct CacheParameters {
  enum class Policy : std::uint8_t { kWriteBack, kWriteThrough };

  unsigned kib = 0;  // 0 for no cache
  unsigned ways = 2;
  unsigned line_bytes = 32;
  Policy policy = Policy::kWriteBack;
};

// A further RAM or ROM that only its own tile can reach.
struct LocalRegion {
  AddressRange range;
  bool is_rom = false;
  unsigned wait_cycles = 0;
};

struct MemoryTiming {
  static constexpr const char* kFixed = "fixed";

  std::string kind = kFixed;  // or the name of a DRAM preset
  unsigned latency_cycles = 10;
  unsigned bytes_per_cycle = 8;
};

// Addresses that every PE can reach: one memory, several that are interleaved, or a window on a
// PE's RAM.
struct SharedRange {
  // Returns the number of bytes from `address` on that lie in the same memory.
  [[nodiscard]] std::uint32_t span_at(std::uint32_t address) const {
    const std::uint32_t offset = address - range.base;
    return nodes.size() == 1 ? range.bytes - offset : stripe_bytes - offset % stripe_bytes;
  }
  [[nodiscard]] NodeId node_at(std::uint32_t address) const {
    return nodes[nodes.size() == 1 ? 0 : (address - range.base) / stripe_bytes % nodes.size()];
  }
  // Returns the place of an address within its own memory.
  [[nodiscard]] std::uint32_t offset_in_node(std::uint32_t address) const {
    const std::uint32_t offset = address - range.base;
    return nodes.size() == 1
               ? offset
               : offset / stripe_bytes / static_cast<std::uint32_t>(nodes.size()) * stripe_bytes +
                     offset % stripe_bytes;
  }

  AddressRange range;
  std::vector<NodeId> nodes;
  std::uint32_t stripe_bytes = 0;
  bool is_cached = false;
  bool is_dumped = false;
  std::optional<std::uint32_t> ram_address{};  // for a window, where it begins in its PE's RAM
};

// What a node has beside its core and its RAM.
struct NodeMemory {
  TileClock clock;
  std::optional<MemoryTiming> timing;  // nothing unless it holds a memory
  CacheParameters icache;
  CacheParameters dcache;
  std::vector<LocalRegion> regions;
};

// The memories of a chip, other than the RAM of each PE.
struct MemoryPlan {
  struct Contents {
    std::uint32_t address = 0;
    std::vector<unsigned char> bytes;
  };

  [[nodiscard]] const SharedRange* range_at(std::uint32_t address) const {
    const auto found = std::upper_bound(
        ranges.begin(), ranges.end(), address,
        [](std::uint32_t wanted, const SharedRange& each) { return wanted < each.range.base; });
    return found != ranges.begin() && found[-1].range.contains(address) ? &found[-1] : nullptr;
  }
  [[nodiscard]] bool is_used() const {
    return !ranges.empty() || std::any_of(nodes.begin(), nodes.end(), [](const NodeMemory& node) {
      return !node.regions.empty();
    });
  }

  std::vector<SharedRange> ranges;  // in rising order
  std::vector<NodeMemory> nodes;    // empty on a chip without PEs
  std::vector<Contents> contents;   // loaded in this order
  ClassId request_class{};
  ClassId reply_class{};
  std::uint64_t timeout_cycles = 0;  // the time after which a lost access is a bus error
};

}  // namespace nocvp
