#include "hw/noc/packet.h"

#include <algorithm>
#include <stdexcept>

#include "hw/util/bits.h"
#include "hw/util/random.h"

namespace nocvp {

PacketTable::PacketTable(unsigned flit_bits)
    : flit_words_((flit_bits + 63) / 64), last_word_mask_(low_bits((flit_bits - 1) % 64 + 1)) {}

PacketSlot PacketTable::add(const PacketRequest& request) {
  if (free_slots_.empty()) {
    if (packets_.size() == bit(Flit::kSlotBits)) {
      throw std::length_error("more than 2^26 packets are in the network at once");
    }
    free_slots_.push_back(static_cast<PacketSlot>(packets_.size()));
    packets_.emplace_back();
  }
  const PacketSlot slot = free_slots_.back();
  free_slots_.pop_back();
  packets_[raw(slot)] = Packet{request};
  ++travelling_;
  if (flit_words_ > 1) {
    upper_words_.resize(packets_.size());
    upper_words_[raw(slot)].resize(std::size_t{request.flits} * (flit_words_ - 1));
  }
  return slot;
}

void PacketTable::cut(PacketSlot slot) {
  Packet& packet = packets_[raw(slot)];
  packet.doom(DropReason::kLinkStopped);
  ++packet.worms;
  ++packet.holders;
}

bool PacketTable::end_worm(PacketSlot slot) {
  Packet& packet = packets_[raw(slot)];
  if (--packet.worms != 0) {
    return false;
  }
  --travelling_;
  const PacketStatus arrived =
      packet.payload_balance == 0 ? PacketStatus::kDelivered : PacketStatus::kCorrupted;
  packet.status = packet.doomed() ? PacketStatus::kDropped : arrived;
  return true;
}

std::size_t PacketTable::upper_word_index(Flit flit, unsigned word) const {
  return std::size_t{flit.index()} * (flit_words_ - 1) + word - 1;
}

void PacketTable::set_bits(Flit& flit, const FlitBits& bits) {
  const auto masked = [&](unsigned word) {
    return word + 1 == flit_words_ ? bits[word] & last_word_mask_ : bits[word];
  };
  flit.set_payload(masked(0));
  for (unsigned word = 1; word < flit_words_; ++word) {
    upper_words_[raw(flit.packet())][upper_word_index(flit, word)] = masked(word);
  }
}

void PacketTable::get_bits(Flit flit, FlitBits& bits) const {
  bits[0] = flit.payload();
  for (unsigned word = 1; word < flit_words_; ++word) {
    bits[word] = upper_words_[raw(flit.packet())][upper_word_index(flit, word)];
  }
}

std::uint64_t PacketTable::payload_hash(Flit flit) const {
  std::uint64_t hash = scramble(flit.payload() + kGoldenRatio * flit.index());
  for (unsigned word = 1; word < flit_words_; ++word) {
    hash = scramble(hash + upper_words_[raw(flit.packet())][upper_word_index(flit, word)]);
  }
  return hash;
}

std::vector<Packet> PacketTable::in_flight() const {
  std::vector<Packet> found;
  std::copy_if(
      packets_.begin(), packets_.end(), std::back_inserter(found), [](const Packet& packet) {
        return packet.status == PacketStatus::kInFlight && packet.role == PacketRole::kPlain;
      });
  std::sort(found.begin(), found.end(),
            [](const Packet& left, const Packet& right) { return left.id < right.id; });
  return found;
}

}  // namespace nocvp
