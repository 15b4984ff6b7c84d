#include "hw/link/protected_link.h"

namespace nocvp {
namespace {

// Wires are numbered on the flits' bundle, so none is stuck on the way back.
std::vector<WireFault> without_stuck_wires(std::vector<WireFault> faults) {
  faults.erase(
      std::remove_if(faults.begin(), faults.end(),
                     [](const WireFault& fault) { return fault.kind == FaultKind::kStuckWire; }),
      faults.end());
  return faults;
}

}  // namespace

ProtectedLink::ProtectedLink(const sc_core::sc_module_name& name, Fabric& fabric,
                             const FaultyLinkSetup& setup)
    : FaultyLink(name, fabric, setup),
      parameters_(setup.parameters),
      sender_(std::size_t{fabric.format.vcs} * fabric.format.buffer_flits, frames().window(),
              frames().sequence_mask()),
      wire_map_(frames().flit_wires(), parameters_.spare_wires, parameters_.half_width),
      receiver_(fabric.format, frames()),
      feedback_wires_(without_stuck_wires(setup.faults), parameters_.bit_error_rate,
                      noise_stream(setup, "feedback noise")),
      flit_errors_(parameters_.fail_stop_window_cycles),
      feedback_errors_(parameters_.fail_stop_window_cycles) {
  require_latency();
}

void ProtectedLink::send(Flit flit) {
  if (health().stopped == kNever) {
    count_flit();
  }
  entering_flits_.push(clock().now() + flit_cycles() - latency_cycles(), flit);
  wake();
}

void ProtectedLink::return_credit(VcId vc) {
  entering_credits_.push(clock().now() + credit_cycles() - latency_cycles(), vc);
  wake();
}

// What goes on the wires in cycle t is checked at the end of t + latency - 1, and so is with the
// router in t + latency, as over a plain link.
bool ProtectedLink::step(Cycle now) {
  begin_step(now);
  if (health().stopped == kNever) {
    if (now >= test_end_) {
      finish_wire_test(now);
    }
    launch_feedback(now);
    launch_flit(now);
    land_flit(now);
    land_feedback(now);
    if (now < stop_from_) {
      return has_work();
    }
    stop(now);
  }
  return step_stopped();
}

void ProtectedLink::begin_step(Cycle now) {
  signals_changed(now);
  if (sender_.kept_flits() == 0 && !feedback_is_news_) {
    last_progress_ = now;
  }
  while (const std::optional<Flit> flit = entering_flits_.pop(now)) {
    ++credits_owed_[raw(flit->vc())];
    // A kept flit may be sent again after its packet has ended.
    fabric().packets.hold(flit->packet());
    sender_.add(*flit);
  }
  while (const std::optional<VcId> vc = entering_credits_.pop(now)) {
    receiver_.slot_freed(*vc);
    feedback_is_news_ = true;
  }
}

// The wires carry the feedback in every cycle. Only the cycles up to the first in which news gets
// through need simulating.
void ProtectedLink::launch_feedback(Cycle now) {
  if (!feedback_is_news_) {
    return;
  }
  bool hit = false;
  if (!feedback_wires_.passes_untouched(now, frames().feedback_wires())) {
    const WireBits sent = frames().encode(receiver_.feedback());
    WireBits received = sent;
    feedback_wires_.carry(now, received);
    hit = received != sent;
  }
  feedback_on_wires_.push(now + latency_cycles() - 1,
                          hit ? std::nullopt : std::optional(receiver_.feedback()));
  feedback_is_news_ = hit;
}

void ProtectedLink::note_transfer(const Retransmitter::Transfer& transfer, Cycle now) {
  activity_.sent = now;
  activity_.transfer = transfer;
  activity_.packet = fabric().packets[transfer.flit.packet()].id;
  if (transfer.is_repeat) {
    ++tally().retransmissions;
    report(FlitEvent::Kind::kRetransmit, transfer.flit);
  }
}

void ProtectedLink::launch_flit(Cycle now) {
  const unsigned crossing_cycles = latency_cycles() + wire_map_.cycles_for_a_flit() - 1;
  const std::optional<Retransmitter::Transfer> transfer =
      now < wires_free_ || test_end_ != kNever
          ? std::nullopt
          : sender_.next(now, crossing_cycles + latency_cycles());
  if (!transfer) {
    return;
  }
  wires_free_ = now + wire_map_.cycles_for_a_flit();
  note_transfer(*transfer, now);
  FlitFrame frame{*transfer, nullptr};
  if (!flit_wires().passes_untouched(now, frames().flit_wires())) {
    const WireBits sent = encode(transfer->flit, transfer->sequence);
    WireBits received = sent;
    flit_wires().carry(now, received, wire_map_.wire_of());
    frame.wrong_bits = received == sent ? nullptr : std::make_unique<WireBits>(received);
  }
  fabric().packets.hold(transfer->flit.packet());
  flits_on_wires_.push(now + crossing_cycles - 1, std::move(frame));
}

void ProtectedLink::land_flit(Cycle now) {
  const std::optional<FlitFrame> frame = flits_on_wires_.pop(now);
  if (!frame) {
    return;
  }
  Flit flit = frame->transfer.flit;
  ++tally().transfers;
  feedback_is_news_ = true;
  if (frame->wrong_bits && !frames().crc_holds(*frame->wrong_bits)) {
    count_flit_error(flit, now);
  } else if (receiver_.accept(flit, frame->transfer.sequence)) {
    if (frame->wrong_bits) {
      take_wrong_bits(flit, *frame->wrong_bits);
    }
    post_flit(flit, 1);
    activity_.accepted = now;
  }
  fabric().packets.release(flit.packet());
}

void ProtectedLink::land_feedback(Cycle now) {
  const std::optional<std::optional<Feedback>> landed = feedback_on_wires_.pop(now);
  if (!landed) {
    return;
  }
  if (!*landed) {
    stop_from_ = calls_for_stop(note_feedback_error(now)) ? now : stop_from_;
    return;
  }
  const Feedback& feedback = **landed;
  forget_acknowledged(sender_.taken(feedback.expected_sequence), now);
  for (unsigned vc = 0; vc < fabric().format.vcs; ++vc) {
    const unsigned heard_before = std::exchange(credits_heard_[vc], feedback.credits[vc]);
    hand_credits(static_cast<VcId>(vc),
                 (feedback.credits[vc] - heard_before) & frames().credit_mask());
  }
}

void ProtectedLink::forget_acknowledged(unsigned flits, Cycle now) {
  for (; flits != 0; --flits) {
    fabric().packets.release(sender_.forget_oldest().packet());
    last_progress_ = now;
  }
}

void ProtectedLink::hand_credits(VcId vc, unsigned count) {
  credits_owed_[raw(vc)] -= count;
  for (; count != 0; --count) {
    post_credit(vc, 1);
  }
}

bool ProtectedLink::has_work() const {
  return !entering_flits_.empty() || !entering_credits_.empty() || sender_.kept_flits() != 0 ||
         feedback_is_news_ || !flits_on_wires_.empty() || !feedback_on_wires_.empty() ||
         test_end_ != kNever;
}

std::vector<Signal> ProtectedLink::signals() const {
  static const StateNames states{"link", {"idle", "send", "replay", "wait_ack", "test", "stopped"}};
  const FlitFormat& format = fabric().format;
  const unsigned error_bits = bits_for(parameters_.fail_stop_window_cycles);
  return {{"", "state", 3, false, &states},
          {"", "packet", 64, true},
          {"", "flit", bits_for(kMaxPacketFlits), true},
          {"", "kept_flits", bits_for(std::uint64_t{format.vcs} * format.buffer_flits), true},
          {"", "accepted"},
          {"", "crc_error"},
          {"", "feedback_error"},
          {"", "crc_errors", error_bits, true},
          {"", "feedback_errors", error_bits, true},
          {"", "spares_used", bits_for(kMaxSpareWires), true},
          {"", "half_width"}};
}

// Returns an index into the state names in signals().
unsigned ProtectedLink::shown_state(Cycle now) const {
  if (health().stopped != kNever || test_end_ != kNever) {
    return health().stopped != kNever ? 5 : 4;
  }
  if (activity_.sent == now) {
    return activity_.transfer.is_repeat ? 2 : 1;
  }
  return sender_.kept_flits() != 0 ? 3 : 0;
}

void ProtectedLink::sample(Cycle now, std::uint64_t* values) const {
  *values++ = shown_state(now);
  *values++ = raw(activity_.packet);
  *values++ = activity_.transfer.flit.index();
  *values++ = sender_.kept_flits();
  for (const Cycle pulse : {activity_.accepted, activity_.flit_error, activity_.feedback_error}) {
    *values++ = pulse == now ? 1 : 0;
  }
  *values++ = flit_errors_.count(now);
  *values++ = feedback_errors_.count(now);
  *values++ = health().spares_used;
  *values = health().half_width ? 1 : 0;
}

Cycle ProtectedLink::next_unannounced_change(Cycle now) const {
  return std::min(flit_errors_.next_expiry(now), feedback_errors_.next_expiry(now));
}

}  // namespace nocvp
