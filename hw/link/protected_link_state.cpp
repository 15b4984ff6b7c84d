// This file saves and loads the state of a ProtectedLink for the model checker.

#include "hw/link/protected_link.h"

namespace nocvp {

void ProtectedLink::take_errors_from(WireErrors& errors) {
  flit_wires().take_errors_from(errors, "flit");
  feedback_wires_.take_errors_from(errors, "feedback");
}

void ProtectedLink::visit_state(StateCodec& state) {
  const unsigned vcs = fabric().format.vcs;
  if (state.is_loading()) {
    tally().stopped = stop_from_ = kNever;
    activity_ = {};
  }
  state(feedback_is_news_);
  state.time(wires_free_);
  for (unsigned vc = 0; vc < vcs; ++vc) {
    state(credits_heard_[vc], credits_owed_[vc]);
  }
  sender_.visit_state(state);
  receiver_.visit_state(state);
  entering_flits_.visit_state(state, [&](Flit& flit) { state.flit(flit); });
  entering_credits_.visit_state(state, [&](VcId& vc) { state(vc); });
  flits_on_wires_.visit_state(state, [&](FlitFrame& frame) {
    state.flit(frame.transfer.flit);
    state(frame.transfer.sequence);
    frame.wrong_bits =
        state.flag(frame.wrong_bits != nullptr)
            ? std::make_unique<WireBits>(encode(frame.transfer.flit, frame.transfer.sequence))
            : nullptr;
    if (frame.wrong_bits) {
      frame.wrong_bits->flip(0);
    }
  });
  feedback_on_wires_.visit_state(state, [&](std::optional<Feedback>& feedback) {
    feedback = state.flag(feedback.has_value()) ? std::optional(feedback.value_or(Feedback{}))
                                                : std::nullopt;
    if (feedback) {
      feedback->visit_state(state, vcs);
    }
  });
  if (parameters_.fail_stop_errors != 0) {
    flit_errors_.visit_state(state);
    feedback_errors_.visit_state(state);
  } else {
    flit_errors_.clear();
    feedback_errors_.clear();
  }
}

}  // namespace nocvp
