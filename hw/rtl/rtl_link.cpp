#include "hw/rtl/rtl_link.h"

namespace nocvp {
namespace {

// A frame carries a sequence number of 2 bits and a CRC of 16.
constexpr unsigned kFrameCheckBits = 2 + 16;

}  // namespace

RtlLink::RtlLink(const sc_core::sc_module_name& name, Fabric& fabric, const FaultyLinkSetup& setup,
                 PinClock& pin_clock)
    : ProtectedLink(name, fabric, setup),
      pins_{clk, pin_clock.reset},
      model_(RtlLinkRegistry::make("protected_link", pins_)),
      base_signals_(ProtectedLink::signals().size()) {
  pins_.word_bits.write(frames().flit_wires() - kFrameCheckBits);
  pins_.credit_bits.write(frames().feedback_wires() - kFrameCheckBits);
  pins_.window_cycles.write(parameters_.fail_stop_window_cycles);
  pins_.error_limit.write(parameters_.fail_stop_errors > parameters_.fail_stop_window_cycles
                              ? 0
                              : parameters_.fail_stop_errors);
  pin_clock.add(*this);
}

void RtlLink::send(Flit flit) {
  ProtectedLink::send(flit);
  entering_ = flit;
}

void RtlLink::return_credit(VcId vc) {
  ProtectedLink::return_credit(vc);
  slot_was_freed_ = true;
}

bool RtlLink::step(Cycle now) {
  begin_step(now);
  if (health().stopped != kNever) {
    is_active = false;
    return step_stopped();
  }
  is_active = has_work() || now >= stop_from_ || pins_.flit_errors.read() != 0 ||
              pins_.feedback_errors.read() != 0;
  return is_active;
}

void RtlLink::drive_link() {
  pins_.in_valid.write(entering_.has_value());
  pins_.in_word.write(entering_ ? encode(*entering_, 0).word(0) & low_bits(pins_.word_bits.read())
                                : 0);
  pins_.slot_freed.write(std::exchange(slot_was_freed_, false));
  pins_.other_stopped.write(clock().now() >= stop_from_);
  entering_.reset();
}

void RtlLink::carry_wires() {
  const Cycle now = clock().now();
  WireBits feedback;
  feedback.append(pins_.feedback_out.read(), frames().feedback_wires());
  if (feedback_is_news_ && !feedback_wires_.passes_untouched(now, feedback.size())) {
    feedback_wires_.carry(now, feedback);
  }
  feedback_is_news_ = feedback.word(0) != pins_.feedback_out.read();
  // As at flit level, the check of the feedback misses no error.
  if (feedback_is_news_ && frames().crc_holds(feedback)) {
    feedback.flip(0);
  }
  pins_.feedback_in.write(feedback.word(0));
  pins_.frame_valid.write(pins_.sends.read());
  on_wires_.reset();
  if (!pins_.sends.read()) {
    return;
  }
  const unsigned sequence = pins_.sequence_number.read();
  on_wires_ = FlitFrame{{sender_.flit_of(sequence), sequence, pins_.repeats.read()}, nullptr};
  note_transfer(on_wires_->transfer, now);
  sc_dt::sc_bv<70> frame = pins_.frame_out.read();
  if (!flit_wires().passes_untouched(now, frames().flit_wires())) {
    WireBits levels;
    for (unsigned wire = 0; wire < frames().flit_wires(); ++wire) {
      levels.append(frame.get_bit(static_cast<int>(wire)) ? 1 : 0, 1);
    }
    const WireBits sent = levels;
    flit_wires().carry(now, levels);
    on_wires_->wrong_bits = levels == sent ? nullptr : std::make_unique<WireBits>(levels);
    // As at flit level, an error that the CRC misses changes only the payload.
    if (levels != sent && frames().crc_holds(levels)) {
      levels = frames().encode(on_wires_->transfer.flit, frames().payload_of(levels), sequence);
    }
    for (unsigned wire = 0; wire < levels.size(); ++wire) {
      frame[static_cast<int>(wire)] = levels.get(wire);
    }
  }
  pins_.frame_in.write(frame);
}

void RtlLink::read_link() {
  const Cycle now = clock().now();
  if (on_wires_) {
    Flit flit = on_wires_->transfer.flit;
    ++tally().transfers;
    feedback_is_news_ = true;
    if (pins_.flit_error.read()) {
      note_flit_error(flit, now);
    } else if (pins_.out_valid.read()) {
      receiver_.accept(flit, on_wires_->transfer.sequence);
      if (on_wires_->wrong_bits) {
        take_wrong_bits(flit, *on_wires_->wrong_bits);
      }
      flit.set_payload(static_cast<std::uint32_t>(pins_.out_word.read()));
      post_flit(flit, 1);
      activity_.accepted = now;
    }
  }
  if (pins_.feedback_error.read()) {
    note_feedback_error(now);
  }
  forget_acknowledged(pins_.taken.read(), now);
  hand_credits(VcId{0}, pins_.credits.read());
  if (pins_.stops.read()) {
    stop(now);
    step_stopped();
  }
}

std::vector<Signal> RtlLink::signals() const {
  std::vector<Signal> signals = ProtectedLink::signals();
  signals.insert(signals.end(), {{"rtl", "sends"},
                                 {"rtl", "sequence_number", 2, true},
                                 {"rtl", "frame_out", 64},
                                 {"rtl", "frame_in", 64},
                                 {"rtl", "feedback_out", 22},
                                 {"rtl", "feedback_in", 22},
                                 {"rtl", "kept", 4, true},
                                 {"rtl", "stops"}});
  return signals;
}

void RtlLink::sample(Cycle now, std::uint64_t* values) const {
  ProtectedLink::sample(now, values);
  const std::array<std::uint64_t, 8> pins{pins_.sends.read() ? 1U : 0,
                                          pins_.sequence_number.read(),
                                          pins_.frame_out.read().to_uint64(),
                                          pins_.frame_in.read().to_uint64(),
                                          pins_.feedback_out.read(),
                                          pins_.feedback_in.read(),
                                          pins_.kept.read(),
                                          pins_.stops.read() ? 1U : 0};
  std::copy(pins.begin(), pins.end(), values + base_signals_);
}

}  // namespace nocvp
