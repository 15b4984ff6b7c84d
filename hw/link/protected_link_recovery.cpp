// This file holds what a ProtectedLink does about the errors that it sees.

#include "hw/link/protected_link.h"

namespace nocvp {

bool ProtectedLink::calls_for_stop(unsigned errors) const {
  return parameters_.fail_stop_errors != 0 && errors >= parameters_.fail_stop_errors;
}

unsigned ProtectedLink::note_flit_error(Flit flit, Cycle now) {
  report(FlitEvent::Kind::kError, flit);
  ++tally().faulty_transfers;
  activity_.flit_error = now;
  // On a long link many flits are still on their way, and must not stop it before the test is done.
  return test_end_ == kNever ? flit_errors_.add(now) : 0;
}

void ProtectedLink::count_flit_error(Flit flit, Cycle now) {
  const unsigned errors = note_flit_error(flit, now);
  if (errors == 0) {
    return;
  }
  ++errors_since_test_;
  if (calls_for_stop(errors)) {
    stop_from_ = now;
  } else if (wire_map_.can_repair() &&
             std::min(errors, errors_since_test_) >= parameters_.errors_before_test()) {
    test_end_ = now + 1 + frames().window() + WireMap::kTestCycles;
    // Without the pause, tests that mend nothing could keep the count below the stop for ever.
    flit_errors_.pause(test_end_ - now + latency_cycles());
    ++tally().wire_tests;
    report(LinkEvent::Kind::kWireTest);
  }
}

unsigned ProtectedLink::note_feedback_error(Cycle now) {
  ++tally().faulty_feedback;
  activity_.feedback_error = now;
  report(LinkEvent::Kind::kFeedbackError);
  return feedback_errors_.add(now);
}

void ProtectedLink::finish_wire_test(Cycle now) {
  test_end_ = kNever;
  errors_since_test_ = 0;
  if (wire_map_.avoid(wire_map_.find_bad_wires(flit_wires(), now))) {
    flit_errors_.clear();
    tally().spares_used = wire_map_.spares_used();
    tally().half_width = wire_map_.half_width();
    report(wire_map_.half_width() ? LinkEvent::Kind::kHalfWidth : LinkEvent::Kind::kSpareWire);
  }
}

void ProtectedLink::link_stopped(NodeId /*node*/, PortId /*output*/) {
  const Cycle told = clock().now() + latency_cycles();
  if (told < stop_from_) {
    stop_from_ = told;
    set_alarm(told);
  }
}

void ProtectedLink::stop(Cycle now) {
  tally().stopped = now;
  set_alarm(kNever);
  report(LinkEvent::Kind::kStop);
  for (int listener = 0; listener < stopped.size(); ++listener) {
    stopped[listener]->link_stopped(node(), port());
  }
  PacketTable& packets = fabric().packets;
  for (unsigned vc = 0; vc < fabric().format.vcs; ++vc) {
    if (const std::optional<Flit>& last = receiver_.open_worm(static_cast<VcId>(vc))) {
      packets.cut(last->packet());
    }
  }
  // These flits got across, and only their acknowledgement did not.
  forget_acknowledged(sender_.taken(receiver_.feedback().expected_sequence), now);
  while (const std::optional<FlitFrame> frame = flits_on_wires_.pop(kNever)) {
    packets.release(frame->transfer.flit.packet());
  }
}

bool ProtectedLink::step_stopped() {
  while (sender_.kept_flits() != 0) {
    drop(sender_.forget_oldest());
  }
  for (unsigned vc = 0; vc < fabric().format.vcs; ++vc) {
    hand_credits(static_cast<VcId>(vc), credits_owed_[vc]);
  }
  // The wires carry one flit a cycle.
  if (activity_.accepted == clock().now()) {
    return true;
  }
  const std::optional<Flit> filler = receiver_.end_a_worm();
  if (filler) {
    post_flit(*filler, 1);
  }
  return filler || !entering_flits_.empty() || !entering_credits_.empty();
}

void ProtectedLink::drop(Flit flit) {
  PacketTable& packets = fabric().packets;
  packets[flit.packet()].doom(DropReason::kLinkStopped);
  tally().dropped_flits += flit.is_filler() ? 0 : 1;
  report(FlitEvent::Kind::kDrop, flit);
  if (flit.is_tail()) {
    fabric().end_worm(flit.packet());
    packets.release(flit.packet());  // the worm's hold
  }
  packets.release(flit.packet());  // the retransmitter's hold
}

std::uint64_t ProtectedLink::cycles_without_progress() const {
  const bool is_trying =
      health().stopped == kNever && (sender_.kept_flits() != 0 || feedback_is_news_);
  return is_trying ? clock().now() - last_progress_ : 0;
}

bool ProtectedLink::is_stalled() const {
  constexpr std::uint64_t kStallCycles = 64;
  return cycles_without_progress() > kStallCycles + 4ULL * frames().window();
}

bool ProtectedLink::tries_for_ever() const {
  // Noise alone lets a flit through in the end, unless it is so heavy that waiting has no use.
  constexpr std::uint64_t kBrokenPatienceCycles = 4096;
  constexpr std::uint64_t kNoisyPatienceCycles = 1'000'000;
  const bool broken = flit_wires().breaks(wire_map_.wire_of()) || feedback_wires_.dead();
  // The link may need this long to stop by itself, with all the tests on the way.
  const std::uint64_t tests =
      wire_map_.can_repair() ? parameters_.fail_stop_errors / parameters_.errors_before_test() : 0;
  const std::uint64_t stopping_cycles =
      parameters_.fail_stop_window_cycles +
      (tests + 4) * 2 * (frames().window() + WireMap::kTestCycles);
  return !flit_wires().will_mend() && !feedback_wires_.will_mend() &&
         cycles_without_progress() >
             (broken ? kBrokenPatienceCycles : kNoisyPatienceCycles) + stopping_cycles;
}

}  // namespace nocvp
