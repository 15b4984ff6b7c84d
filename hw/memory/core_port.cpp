#include "hw/memory/core_port.h"

#include <cstring>

#include "hw/memory/memory_registers.h"
#include "hw/memory/memory_system.h"

namespace nocvp {

CorePort::CorePort(MemoryNode& node, Client& client, std::size_t most_stores_ahead)
    : node_(node),
      client_(client),
      icache_(node.plan().icache),
      dcache_(node.plan().dcache),
      ahead_(node, {icache_, counts_.icache}, {dcache_, counts_.dcache}, most_stores_ahead) {}

bool CorePort::serves(std::uint32_t address) const {
  return node_.system().plan().range_at(address) != nullptr || node_.region_at(address) != nullptr;
}

unsigned CorePort::wait_cycles_at(std::uint32_t address) const {
  const MemoryNode::Region* const region = node_.region_at(address);
  return region != nullptr ? region->wait_cycles : 0;
}

Cache* CorePort::cache_for(Use use, const SharedRange* shared) {
  Cache& cache = use == Use::kFetch ? icache_ : dcache_;
  return shared != nullptr && shared->is_cached && cache.exists() ? &cache : nullptr;
}

CorePort::Outcome CorePort::end_call(Outcome outcome) {
  if (outcome != Outcome::kWaits) {
    done_bytes_ = 0;
    is_counted_ = has_failed_ = false;
    answer_.reset();
  }
  signals_changed(node_.system().fabric().clock.now());
  return outcome;
}

CorePort::Outcome CorePort::access(Use use, std::uint32_t address, Bytes& data, unsigned bytes,
                                   Caller caller) {
  caller_ = caller;
  if (done_bytes_ == 0) {
    data_ = data;
  }
  while (done_bytes_ < bytes) {
    Piece piece{use, address + done_bytes_, &data_[done_bytes_], bytes - done_bytes_};
    if (const Outcome outcome = has_failed_ ? Outcome::kFails : access_piece(piece);
        outcome != Outcome::kDone) {
      return end_call(outcome);
    }
    done_bytes_ += piece.bytes;
    is_counted_ = false;
  }
  data = data_;
  return end_call(Outcome::kDone);
}

// Shortens the piece to what one line or one memory holds.
CorePort::Outcome CorePort::access_piece(Piece& piece) {
  const SharedRange* const shared = node_.system().plan().range_at(piece.address);
  if (Cache* const cache = cache_for(piece.use, shared)) {
    piece.bytes =
        std::min(piece.bytes, cache->parameters().line_bytes - cache->offset_of(piece.address));
    return access_cached(piece, *cache, node_.system().store(*shared));
  }
  piece.bytes = std::min(piece.bytes, node_.span_at(piece.address));
  if (shared != nullptr) {
    return piece.use == Use::kFetch && shared->ram_address ? Outcome::kFails
                                                           : access_uncached(piece);
  }
  const MemoryNode::Region* const region = node_.region_at(piece.address);
  if (region == nullptr || (region->is_rom && piece.use == Use::kStore)) {
    return Outcome::kFails;
  }
  node_.access_directly(piece.use == Use::kStore, piece.address, piece.data, piece.bytes, false);
  return Outcome::kDone;
}

CorePort::Outcome CorePort::access_uncached(const Piece& piece) {
  if (answer_) {
    std::copy(answer_->begin(), answer_->end(), piece.data);
    answer_.reset();
    return Outcome::kDone;
  }
  request({piece.use == Use::kStore ? MemoryAccess::Kind::kWrite : MemoryAccess::Kind::kRead,
           piece.address,
           {piece.data, piece.data + piece.bytes}},
          kForCore);
  return Outcome::kWaits;
}

// A write-back cache fills a line for a store too. A write-through cache does not.
CorePort::Outcome CorePort::access_cached(const Piece& piece, Cache& cache, SharedStore& store) {
  Cache::Line* const line = cache.find(piece.address);
  // The core counts the hits of its fetches, once for each instruction.
  if (!std::exchange(is_counted_, true) && (line == nullptr || piece.use != Use::kFetch)) {
    CacheCounts& counts = piece.use == Use::kFetch ? counts_.icache : counts_.dcache;
    ++(line != nullptr ? counts.hits : counts.misses);
  }
  const bool writes_through = piece.use == Use::kStore &&
                              cache.parameters().policy == CacheParameters::Policy::kWriteThrough;
  if (line == nullptr && !writes_through) {
    evict(cache.victim(piece.address));
    MemoryAccess fill{MemoryAccess::Kind::kRead, piece.address - cache.offset_of(piece.address),
                      std::vector<unsigned char>(cache.parameters().line_bytes)};
    fill.is_of_cache = true;
    request(std::move(fill), piece.use == Use::kFetch ? kForIcache : kForDcache);
    return Outcome::kWaits;
  }
  if (line != nullptr) {
    cache.touch(*line);
    unsigned char* const cached = &line->data[cache.offset_of(piece.address)];
    if (piece.use != Use::kStore) {
      std::memcpy(piece.data, cached, piece.bytes);
      if (line->open_to_loads == Cache::kClosed) {
        store.check_read(node_.id(), caller_.pc, piece.address, cached, piece.bytes);
        ahead_.open(cache, *line, store, false);
      }
      return Outcome::kDone;
    }
    std::memcpy(cached, piece.data, piece.bytes);
    line->is_dirty = !writes_through;
  }
  if (writes_through) {
    return access_uncached(piece);
  }
  if (line->open_to_stores == Cache::kClosed) {
    store.note_write(node_.id(), piece.address, piece.data, piece.bytes);
    ahead_.open(cache, *line, store, true);
  }
  return Outcome::kDone;
}

// An atomic operation is done at the memory, after the core's own copy of the line has left its
// cache.
CorePort::Outcome CorePort::operate(AtomicOperation operation, std::uint32_t address, Bytes& data,
                                    unsigned bytes, Caller caller) {
  caller_ = caller;
  if (has_failed_) {
    return end_call(Outcome::kFails);
  }
  if (answer_) {
    std::copy(answer_->begin(), answer_->end(), data.begin());
    return end_call(Outcome::kDone);
  }
  for (const std::uint32_t word : {address, address + bytes - 4}) {
    if (Cache::Line* const line = dcache_.find(word)) {
      evict(*line);
    }
  }
  if (!is_waiting()) {
    MemoryAccess access{MemoryAccess::Kind::kAtomic, address, {data.begin(), data.begin() + bytes}};
    access.operation = operation;
    request(std::move(access), kForCore);
  }
  return end_call(Outcome::kWaits);
}

CorePort::Outcome CorePort::maintain(std::uint32_t offset, std::uint32_t address, Caller caller) {
  caller_ = caller;
  if (has_failed_ || offset > CACHE_SYNC_CODE || offset % 4 != 0) {
    return end_call(Outcome::kFails);
  }
  if (offset == CACHE_SYNC_CODE) {
    for (Cache::Line& line : dcache_.lines()) {
      clean(line);
    }
    for (Cache::Line& line : icache_.lines()) {
      evict(line);
    }
  } else if (Cache::Line* const line = dcache_.find(address)) {
    ahead_.close(*line, offset != CACHE_CLEAN);
    if (offset != CACHE_INVALIDATE) {
      clean(*line);
    } else if (std::exchange(line->is_dirty, false)) {
      // The program has taken its stores back, so what the memory holds is the latest again.
      SharedStore& store = node_.system().store(*node_.system().plan().range_at(address));
      store.note_write(node_.id(), line->address, store.at(line->address), line->data.size());
    }
    line->is_valid = offset == CACHE_CLEAN;
  }
  return end_call(is_waiting() ? Outcome::kWaits : Outcome::kDone);
}

void CorePort::clean(Cache::Line& line) {
  if (line.is_valid && std::exchange(line.is_dirty, false)) {
    ahead_.close(line, false);
    MemoryAccess access{MemoryAccess::Kind::kWrite, line.address, line.data};
    access.is_of_cache = true;
    request(std::move(access), kWriteBack);
    ++counts_.write_backs;
  }
}

void CorePort::evict(Cache::Line& line) {
  clean(line);
  ahead_.close(line, true);
  line.is_valid = false;
}

void CorePort::request(MemoryAccess access, Purpose purpose) {
  access.requester = this;
  access.tag = purpose;
  access.pc = caller_.pc;
  ++counts_.requests;
  ++open_requests_;
  node_.issue(std::move(access), node_.plan().clock.seen_by_network(caller_.cycle + 1));
}

void CorePort::complete(MemoryAccess& access, Cycle now) {
  has_failed_ = has_failed_ || !access.ok;
  if (access.ok && access.tag == kForCore) {
    answer_ = std::move(access.data);
  } else if (access.ok && access.tag != kWriteBack) {
    Cache& cache = access.tag == kForIcache ? icache_ : dcache_;
    cache.victim(access.address) = {access.address, true, false, 0, std::move(access.data)};
  }
  if (--open_requests_ == 0) {
    const Cycle resumed = node_.plan().clock.seen_by_tile(now);
    counts_.stalled_cycles += resumed - caller_.cycle;
    client_.resume_in(resumed);
  }
  signals_changed(now);
}

unsigned CorePort::debug_access(Use use, std::uint32_t address, unsigned char* data,
                                unsigned bytes) {
  const bool writes = use == Use::kStore;
  unsigned done = 0;
  if (writes && node_.region_at(address) != nullptr) {
    ahead_.forget_code();
  }
  for (; done < bytes && serves(address + done); ++done) {
    const std::uint32_t place = address + done;
    const SharedRange* const shared = node_.system().plan().range_at(place);
    if (use == Use::kFetch && shared != nullptr && shared->ram_address) {
      break;
    }
    if (!node_.access_directly(writes, place, &data[done], 1, true)) {
      break;
    }
    if (writes && shared != nullptr && !shared->ram_address) {
      node_.system().store(*shared).note_write(node_.id(), place, &data[done], 1);
    }
    for (Cache* const cache : {&icache_, &dcache_}) {
      Cache::Line* const line = cache->find(place);
      if (line != nullptr && writes) {
        line->data[cache->offset_of(place)] = data[done];
      } else if (line != nullptr && cache == cache_for(use, shared)) {
        data[done] = line->data[cache->offset_of(place)];
      }
    }
  }
  return done;
}

std::vector<Signal> CorePort::signals() const {
  return {{"", "stalled"},
          {"", "icache_misses", 64, true},
          {"", "dcache_hits", 64, true},
          {"", "dcache_misses", 64, true}};
}

void CorePort::sample(Cycle /*now*/, std::uint64_t* values) const {
  *values++ = is_waiting() ? 1 : 0;
  for (const std::uint64_t count :
       {counts_.icache.misses, counts_.dcache.hits, counts_.dcache.misses}) {
    *values++ = count;
  }
}

}  // namespace nocvp
