#include "hw/memory/ahead_port.h"

#include "hw/memory/memory_system.h"

namespace nocvp {

// With four times as many hints as lines, few lines share one.
AheadPort::Lines::Lines(Side side)
    : cache(side.cache),
      counts(side.counts),
      line_mask(~(cache.parameters().line_bytes - 1)),
      shift_(lowest_bit(cache.parameters().line_bytes)),
      hint_mask_(low_bits(bits_for(4 * cache.lines().size()))),
      hints_(hint_mask_ + 1, &no_line_),
      old_uses_(cache.lines().size()) {}

Cache::Line* AheadPort::Lines::find_open(std::uint32_t address, bool to_stores) {
  Cache::Line* const line = cache.find(address);
  if (line == nullptr ||
      (to_stores ? line->open_to_stores : line->open_to_loads) == Cache::kClosed) {
    return nullptr;
  }
  return hint_for(address) = line;
}

void AheadPort::Lines::keep() {
  touched_ = 0;
  kept_uses_ = cache.uses();
  kept_hits_ = counts.hits;
}

void AheadPort::Lines::undo() {
  for (; touched_ != 0; --touched_) {
    const auto& [line, last_use] = old_uses_[touched_ - 1];
    line->last_use = last_use;
  }
  counts.hits = kept_hits_;
}

AheadPort::AheadPort(MemoryNode& node, Side code, Side data, std::size_t most_stores)
    : node_(node), code_(code), data_(data), old_bytes_(most_stores) {}

bool AheadPort::is_kept_closed(AddressRange range) const {
  return std::any_of(closed_ranges_.begin(), closed_ranges_.end(),
                     [&](const AddressRange& closed) { return closed.overlaps(range); });
}

unsigned char* AheadPort::search(std::uint32_t address, unsigned bytes, bool writes) {
  if (data_.find_open(address, writes) != nullptr) {
    return reach(address, bytes, writes);
  }
  const MemoryNode::Region* const region = node_.region_at(address);
  if (region == nullptr || region->wait_cycles != 0 || (writes && region->is_rom) ||
      !region->range.contains(address, bytes) || is_kept_closed({address, bytes})) {
    return nullptr;
  }
  return logged(region->at(address), writes ? bytes : 0);
}

const unsigned char* AheadPort::peek_code(std::uint32_t address) {
  if (const Cache::Line* const line = code_.find_open(address, false)) {
    return &line->data[address & ~code_.line_mask];
  }
  const MemoryNode::Region* const region = node_.region_at(address);
  return region != nullptr && is_fetched_freely(address) ? region->at(address) : nullptr;
}

bool AheadPort::is_fetched_freely(std::uint32_t address) const {
  const MemoryNode::Region* const region = node_.region_at(address);
  return region != nullptr ? region->is_rom && region->wait_cycles == 0 : is_cached_code(address);
}

bool AheadPort::is_cached_code(std::uint32_t address) const {
  const SharedRange* const shared =
      code_.cache.exists() ? node_.system().plan().range_at(address) : nullptr;
  return shared != nullptr && shared->is_cached;
}

void AheadPort::keep() {
  code_.keep();
  data_.keep();
  stores_ = 0;
}

void AheadPort::undo() {
  code_.undo();
  data_.undo();
  for (; stores_ != 0; --stores_) {
    const OldBytes& old = old_bytes_[stores_ - 1];
    std::memcpy(old.place, old.bytes.data(), old.count);
  }
}

// A line shorter than the longest access stays closed, so that reach() needs no test for it.
void AheadPort::open(Cache& cache, Cache::Line& line, SharedStore& store, bool to_stores) {
  const AddressRange range{line.address, cache.parameters().line_bytes};
  if (range.bytes < sizeof(std::uint64_t) || is_kept_closed(range) ||
      !store.claim(*this, range, line.data.data(), to_stores)) {
    return;
  }
  line.open_to_loads = line.address;
  line.open_to_stores = to_stores ? line.address : Cache::kClosed;
  if (&cache == &code_.cache) {
    std::vector<unsigned char>& before = opened_code_[line.address];
    code_version_ += !before.empty() && before != line.data ? 1 : 0;
    before = line.data;
  }
}

void AheadPort::close(Cache::Line& line, bool to_loads) {
  if (std::exchange(line.open_to_stores, Cache::kClosed) != Cache::kClosed) {
    MemorySystem& system = node_.system();
    system.store(*system.plan().range_at(line.address))
        .publish(node_.id(), line.address, line.data);
  }
  line.open_to_loads = to_loads ? Cache::kClosed : line.open_to_loads;
}

bool AheadPort::close_lines(AddressRange range, bool to_loads) {
  bool has_open_lines = false;
  for (Lines* const lines : {&code_, &data_}) {
    const AddressRange block = SharedStore::block_of(range.base);
    const std::uint32_t line_bytes = ~lines->line_mask + 1;
    for (std::uint32_t offset = 0; lines->cache.exists() && offset < block.bytes;
         offset += line_bytes) {
      Cache::Line* const line = lines->cache.find(block.base + offset);
      if (line != nullptr && range.overlaps({line->address, line_bytes}) &&
          (to_loads ? line->open_to_loads : line->open_to_stores) != Cache::kClosed) {
        node_.hold_core();
        close(*line, to_loads);
      }
      has_open_lines = has_open_lines || (line != nullptr && line->open_to_loads != Cache::kClosed);
    }
  }
  return has_open_lines;
}

}  // namespace nocvp
