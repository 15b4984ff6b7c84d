#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "hw/memory/memory_plan.h"
#include "platform/config/values.h"

namespace nocvp {

// The fields that describe a memory.
struct MemorySettings {
  std::uint32_t base = 0;
  unsigned kib = 1024;
  MemoryTiming timing;
  unsigned interleave_bytes = 0;
  bool is_cached = false;
  bool is_dumped = false;
  std::filesystem::path image;
};

// What the entries of the key `tiles` say of one node. A field that `origins` lacks was not given.
struct TileSettings {
  enum class Kind : std::uint8_t { kPe, kMemory };

  [[nodiscard]] bool has(const std::string& field) const { return origins.count(field) != 0; }
  // Returns the start of a message about a field, or about the tile if that field was not given.
  [[nodiscard]] std::string where(const std::string& field) const {
    return has(field) ? origins.at(field) + ": " + field : entry_origin;
  }
  // Takes the fields of an entry, over any that it has.
  void apply(const TileEntry& entry);

  Kind kind = Kind::kPe;
  double clock_mhz = 0;
  unsigned crossing_cycles = 2;
  std::string isa;
  std::uint32_t ram_base = 0;
  unsigned wait_cycles = 0;
  std::vector<LocalRegion> regions;
  std::vector<std::string> devices;
  std::vector<std::string> arguments;
  std::filesystem::path console_input;
  CacheParameters icache;
  CacheParameters dcache;
  std::uint32_t window_base = 0;
  unsigned window_kib = 0;
  std::uint32_t window_offset = 0;
  MemorySettings own;     // of a memory tile; `kib` is also the RAM of a PE
  MemorySettings beside;  // of the memory beside a PE
  std::map<std::string, std::string> origins;
  std::string entry_origin;
};

Value tile_map(std::vector<TileEntry>& field);

}  // namespace nocvp
