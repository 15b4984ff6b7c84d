#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "hw/noc/flit.h"
#include "hw/state/state_codec.h"
#include "hw/util/bits.h"

namespace nocvp {

// Cuts packets into flits, and keeps the credits of the router's local input. A new packet takes
// the next free VC that has a credit, round-robin. It works on one packet at a time, or, if it
// interleaves, on one for each VC in turn.
class Packetizer {
 public:
  explicit Packetizer(const FlitFormat& format, bool interleaves = false)
      : vcs_with_credit_(low_bits(format.vcs)),
        most_worms_(interleaves ? format.vcs : 1),
        further_worms_(most_worms_ - 1) {
    credits_.fill(static_cast<std::uint16_t>(format.buffer_flits));
  }

  [[nodiscard]] bool busy() const { return flits_left_ != 0; }
  [[nodiscard]] bool has_room() const { return new_worm_.flits == 0 && worm_count_ < most_worms_; }
  [[nodiscard]] bool can_send() const { return sendable_vcs() != 0; }
  [[nodiscard]] unsigned packets() const { return worm_count_; }
  [[nodiscard]] unsigned flits_left() const { return flits_left_; }
  [[nodiscard]] bool has_begun() const { return open_vcs_ != 0; }
  [[nodiscard]] unsigned credits(VcId vc) const { return credits_[raw(vc)]; }

  // Call this only if has_room().
  void start(PacketSlot packet, NodeId destination, unsigned flits) {
    new_worm_ = {packet, destination, static_cast<std::uint16_t>(flits), 0};
    flits_left_ += flits;
    ++worm_count_;
  }

  // Returns the next flit, still without its payload. Call it only if can_send().
  Flit send() {
    const unsigned vc = round_robin(sendable_vcs(), first_vc_);
    first_vc_ = vc + 1;
    Worm& worm = worm_on(vc);
    if ((open_vcs_ & bit(vc)) == 0) {
      worm = new_worm_;
      new_worm_.flits = 0;
    }
    vcs_with_credit_ &= ~(static_cast<std::uint32_t>(--credits_[vc] == 0) << vc);
    const unsigned index = worm.sent++;
    const bool is_tail = worm.sent == worm.flits;
    open_vcs_ = (open_vcs_ & ~bit(vc)) | static_cast<std::uint32_t>(!is_tail) << vc;
    worm_count_ -= is_tail ? 1 : 0;
    --flits_left_;
    return {worm.packet, index, is_tail, worm.destination, static_cast<VcId>(vc)};
  }

  void receive_credit(VcId vc) {
    ++credits_[raw(vc)];
    vcs_with_credit_ |= 1U << raw(vc);
  }

  void visit_state(StateCodec& state, unsigned vcs) {
    const auto visit = [&](Worm& worm) {
      state.packet(worm.packet);
      state(worm.sent);
      worm.destination = (*state.packets)[worm.packet].destination;
      worm.flits = (*state.packets)[worm.packet].flits;
    };
    state(open_vcs_, flits_left_, worm_count_);
    first_vc_ = state.number(first_vc_ % vcs);
    vcs_with_credit_ = 0;
    for (unsigned vc = 0; vc < vcs; ++vc) {
      state(credits_[vc]);
      vcs_with_credit_ |= credits_[vc] != 0 ? bit(vc) : 0;
      if ((open_vcs_ & bit(vc)) != 0) {
        visit(worm_on(vc));
      }
    }
    if (state.flag(new_worm_.flits != 0)) {
      visit(new_worm_);
    } else {
      new_worm_.flits = 0;
    }
  }

 private:
  struct Worm {
    PacketSlot packet{};
    NodeId destination{};
    std::uint16_t flits = 0;
    std::uint16_t sent = 0;
  };

  Worm& worm_on(unsigned vc) {
    return most_worms_ == 1 || vc == 0 ? first_worm_ : further_worms_[vc - 1];
  }
  [[nodiscard]] std::uint32_t sendable_vcs() const {
    return vcs_with_credit_ & (new_worm_.flits != 0 ? ~0U : open_vcs_);
  }

  Worm new_worm_;  // the packet that has no VC yet
  std::uint32_t open_vcs_ = 0;
  std::uint32_t vcs_with_credit_;
  unsigned flits_left_ = 0;
  std::uint16_t first_vc_ = 0;
  std::uint16_t worm_count_ = 0;
  std::uint16_t most_worms_;
  std::array<std::uint16_t, kMaxVcs> credits_{};
  Worm first_worm_;
  std::vector<Worm> further_worms_;  // the packets on VCs 1 and up, if it interleaves
};

}  // namespace nocvp
