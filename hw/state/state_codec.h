#pragma once

#include <algorithm>
#include <cstring>
#include <stdexcept>
#include <string_view>
#include <vector>

#include "hw/noc/packet.h"

namespace nocvp {

class CreditSink;
class FlitSink;

// Saves a block's state as bits, or loads it. A block names its fields once, in a visit_state()
// that does both; what it leaves out must never change what the block does. Small numbers take few
// bits.
class StateCodec {
 public:
  // Times are saved as distances from `now`, and packets by their ids, which must be small.
  Cycle now{};
  const PacketTable* packets = nullptr;
  std::vector<PacketSlot> slots;  // each packet's slot by its id, which loading needs
  std::vector<FlitSink*> flit_sinks;
  std::vector<CreditSink*> credit_sinks;
  bool takes_payloads = false;

  void begin_saving() {
    is_loading_ = false;
    position_ = 0;
    words_.assign(2, 0);
  }
  [[nodiscard]] std::string_view saved() const {
    return {reinterpret_cast<const char*>(words_.data()), (position_ + 7) / 8};
  }

  void begin_loading(std::string_view bytes) {
    is_loading_ = true;
    position_ = 0;
    words_.assign(bytes.size() / 8 + 2, 0);
    std::memcpy(words_.data(), bytes.data(), bytes.size());
  }
  [[nodiscard]] bool is_loading() const { return is_loading_; }

  // Saves or loads whole numbers below 2^31, ids, enumerators and flags.
  template <class... Fields>
  void operator()(Fields&... fields) {
    ((fields = static_cast<Fields>(number(static_cast<std::uint64_t>(fields)))), ...);
  }

  // Returns the number that it saves or has loaded. The bits are Elias's gamma code of that number
  // plus one.
  std::uint64_t number(std::uint64_t value) {
    const unsigned length = is_loading_ ? lowest_bit(peek()) : bits_for(value + 1) - 1;
    if (length > 31) {
      throw std::length_error("a field of the state has grown beyond 2^31");
    }
    return (bit(length) |
            bits((2 * (value + 1 - bit(length)) + 1) << length, 2 * length + 1) >> (length + 1)) -
           1;
  }
  bool flag(bool value) { return bits(value ? 1 : 0, 1) != 0; }
  // Saves or loads a field below `count` in a fixed width, which suits one that is often large.
  template <class Field>
  void below(std::uint64_t count, Field& field) {
    field = static_cast<Field>(bits(static_cast<std::uint64_t>(field), bits_for(count - 1)));
  }

  // Saves or loads a time. All times that lie `memory_cycles` or more in the past are saved alike.
  void time(Cycle& cycle, unsigned memory_cycles = 0) {
    const Cycle oldest = now - memory_cycles;
    const std::uint64_t ahead = number(std::max(cycle, oldest) - oldest);
    cycle = is_loading_ ? oldest + ahead : cycle;
  }
  void past_time(Cycle& cycle) { cycle = now - number(now - cycle); }

  void packet(PacketSlot& slot) {
    const std::uint64_t id = number(is_loading_ ? 0 : raw((*packets)[slot].id));
    slot = is_loading_ ? slots[id] : slot;
  }

  void flit(Flit& flit) {
    PacketSlot slot = flit.packet();
    packet(slot);
    const Packet& record = (*packets)[slot];
    const unsigned index = number(flit.index());
    const auto vc = static_cast<VcId>(number(raw(flit.vc())));
    const std::uint64_t payload = takes_payloads ? number(flit.payload()) : 0;
    if (is_loading_) {
      flit = Flit(slot, index, index + 1 == record.flits, record.destination, vc);
      flit.set_payload(payload);
    }
  }

  // Saves or loads a vector or a deque: its size, and then each item through `visit`.
  template <class Items, class Visit>
  void list(Items& items, Visit visit) {
    items.resize(number(items.size()));
    std::for_each(items.begin(), items.end(), visit);
  }

  template <class Item>
  static std::size_t place_in(const std::vector<Item*>& known, const Item* item) {
    return std::find(known.begin(), known.end(), item) - known.begin();
  }
  template <class Item>
  void one_of(const std::vector<Item*>& known, Item*& item) {
    item = known.at(number(is_loading_ ? 0 : place_in(known, item)));
  }

 private:
  [[nodiscard]] std::uint64_t peek() const {
    return words_[position_ / 64] >> position_ % 64 | words_[position_ / 64 + 1]
                                                          << 1 << (63 - position_ % 64);
  }

  std::uint64_t bits(std::uint64_t value, unsigned count) {
    if (is_loading_) {
      value = peek() & (bit(count) - 1);
    } else {
      words_[position_ / 64] |= value << position_ % 64;
      words_[position_ / 64 + 1] |= value >> 1 >> (63 - position_ % 64);
    }
    position_ += count;
    if (position_ / 64 + 1 == words_.size()) {
      words_.push_back(0);
    }
    return value;
  }

  std::vector<std::uint64_t> words_;
  std::size_t position_ = 0;
  bool is_loading_ = false;
};

}  // namespace nocvp
