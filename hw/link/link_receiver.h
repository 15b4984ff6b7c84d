#pragma once

#include <array>
#include <optional>

#include "hw/link/frame_format.h"
#include "hw/state/state_codec.h"

namespace nocvp {

// The receiving side of go-back-N: it takes flits in sequence only, and counts credits for the
// sender. It knows which worms are under way, so it can end them when the link stops.
class LinkReceiver {
 public:
  LinkReceiver(const FlitFormat& flits, const FrameFormat& frames)
      : vcs_(flits.vcs),
        sequence_mask_(frames.sequence_mask()),
        credit_mask_(frames.credit_mask()) {
    free_slots_.fill(flits.buffer_flits);
  }

  // Takes a flit that has passed the CRC. Returns whether it goes on to the router.
  bool accept(Flit flit, unsigned sequence) {
    if (sequence != feedback_.expected_sequence) {
      return false;
    }
    feedback_.expected_sequence = (sequence + 1) & sequence_mask_;
    pass_on(flit);
    return true;
  }

  void slot_freed(VcId vc) {
    ++free_slots_[raw(vc)];
    feedback_.credits[raw(vc)] = (feedback_.credits[raw(vc)] + 1) & credit_mask_;
  }

  [[nodiscard]] const Feedback& feedback() const { return feedback_; }

  // Returns the last flit that went on in this VC, unless it was a tail.
  [[nodiscard]] const std::optional<Flit>& open_worm(VcId vc) const { return open_worms_[raw(vc)]; }

  // Returns a filler tail for some open worm whose buffer has room, if there is one.
  std::optional<Flit> end_a_worm() {
    for (unsigned vc = 0; vc < vcs_; ++vc) {
      if (open_worms_[vc] && free_slots_[vc] != 0) {
        const Flit filler = open_worms_[vc]->filler_tail();
        pass_on(filler);
        return filler;
      }
    }
    return std::nullopt;
  }

  // The state leaves out the open worms, which matter only after a stop.
  void visit_state(StateCodec& state) { feedback_.visit_state(state, vcs_); }

 private:
  void pass_on(Flit flit) {
    --free_slots_[raw(flit.vc())];
    open_worms_[raw(flit.vc())] = flit.is_tail() ? std::nullopt : std::optional(flit);
  }

  unsigned vcs_;
  unsigned sequence_mask_;
  unsigned credit_mask_;
  Feedback feedback_;
  std::array<unsigned, kMaxVcs> free_slots_{};
  std::array<std::optional<Flit>, kMaxVcs> open_worms_;
};

}  // namespace nocvp
