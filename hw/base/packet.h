#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "hw/base/flit.h"

namespace nocvp {

// A packet as its source describes it.
struct PacketRequest {
  PacketId id{};
  NodeId source{};
  NodeId destination{};
  unsigned flits = 1;
  Cycle created{};
};

enum class PacketStatus : std::uint8_t { kInFlight, kDelivered, kCorrupted };

// A packet's record. Times that have not come yet are kNever.
struct Packet : PacketRequest {
  unsigned routers = 0;
  PacketStatus status = PacketStatus::kInFlight;
  bool is_message = false;  // sent by firmware
  Cycle head_in = kNever;   // the head is in the first router
  Cycle head_out = kNever;  // the head is at the destination
  Cycle tail_out = kNever;
  // The sum of a hash of each flit sent, less that of each flit received: zero if nothing changed.
  std::uint64_t payload_balance = 0;

  void enter_router(Flit flit, Cycle now) {
    routers += flit.is_head() ? 1 : 0;
    head_in = std::min(head_in, now);
  }
};

// All payload bits of one flit, low word first.
using FlitBits = std::array<std::uint64_t, kMaxFlitBits / 64>;

// The records of the packets in the network. Slots are reused, so the table grows with the load and
// not with time. It also holds each flit's payload above bit 63, which keeps Flit small.
class PacketTable {
 public:
  explicit PacketTable(unsigned flit_bits);

  PacketSlot add(const PacketRequest& request);
  void release(PacketSlot slot) { free_slots_.push_back(slot); }

  Packet& operator[](PacketSlot slot) { return packets_[raw(slot)]; }
  const Packet& operator[](PacketSlot slot) const { return packets_[raw(slot)]; }

  // The words of FlitBits that a flit uses.
  [[nodiscard]] unsigned flit_words() const { return flit_words_; }
  void set_bits(Flit& flit, const FlitBits& bits);
  void get_bits(Flit flit, FlitBits& bits) const;
  [[nodiscard]] std::uint64_t payload_hash(Flit flit) const;

  // The packets whose tail has not arrived, by id.
  [[nodiscard]] std::vector<Packet> in_flight() const;

 private:
  [[nodiscard]] std::size_t upper_word_index(Flit flit, unsigned word) const;

  unsigned flit_words_;
  std::uint64_t last_word_mask_;
  std::vector<Packet> packets_;
  std::vector<std::vector<std::uint64_t>> upper_words_;
  std::vector<PacketSlot> free_slots_;
};

}  // namespace nocvp
