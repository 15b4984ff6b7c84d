#include "hw/router/hermes/hermes_logic.h"

#include <algorithm>

namespace nocvp {

HermesLogic::HermesLogic(unsigned ports, unsigned fifo_flits, RandomStream random)
    : inputs_(ports, {RingBuffer<Flit>(fifo_flits)}),
      credits_(ports, fifo_flits),
      random_(random),
      fifo_flits_(fifo_flits) {}

bool HermesLogic::receive_flit(PortId port, Flit flit) {
  RingBuffer<Flit>& fifo = inputs_[raw(port)].fifo;
  if (fifo.full()) {
    return false;
  }
  fifo.push(flit);
  busy_ |= mask_of(port);
  return true;
}

bool HermesLogic::receive_credit(PortId port) {
  return credits_[raw(port)]++ == 0 && (taken_outputs_ & mask_of(port)) != 0;
}

// Advances an input's state machine, and returns the flit that it sends in this cycle, if any.
std::optional<HermesLogic::Departure> HermesLogic::step_input(PortId port,
                                                              const RouteComputer& routes) {
  Input& input = inputs_[raw(port)];
  if (input.wait_cycles != 0 && --input.wait_cycles == 0) {
    input.state = input.state == State::kGranted ? State::kOpen : State::kIdle;
  }
  if (input.state == State::kIdle && input.fifo.empty()) {
    busy_ &= ~mask_of(port);
  } else if (input.state == State::kIdle) {
    input.wanted = routes(port, input.fifo.front()).required_outputs();
    input.state = State::kRequest;
    candidates_ |= mask_of(port);
  }
  if (input.state != State::kOpen || input.fifo.empty() || credits_[raw(input.output)] == 0) {
    return std::nullopt;
  }
  --credits_[raw(input.output)];
  if (input.fifo.front().is_tail()) {
    taken_outputs_ &= ~mask_of(input.output);
    input.state = State::kRecover;
    input.wait_cycles = kRecoveryCycles;
  }
  return Departure{port, input.output, input.fifo.pop()};
}

// The control unit picks one requesting input, round-robin, and grants it a free output of its
// route. If none is free it refuses, and the header asks again. The pointer moves either way.
void HermesLogic::step_control_unit() {
  if (unit_busy_cycles_ != 0) {
    --unit_busy_cycles_;
    return;
  }
  if (candidates_ == 0) {
    return;
  }
  picked_last_ = round_robin(candidates_, picked_last_ + 1);

  Input& input = inputs_[picked_last_];
  const PortMask free_outputs = input.wanted & ~taken_outputs_;
  if (free_outputs == 0) {
    unit_busy_cycles_ = kRefusalCycles - 1;
    return;
  }
  input.output = draw_member<PortId>(free_outputs, random_);
  input.state = State::kGranted;
  input.wait_cycles = kOpeningCycles;
  taken_outputs_ |= mask_of(input.output);
  candidates_ &= ~bit(picked_last_);
  unit_busy_cycles_ = kGrantCycles - 1;
}

bool HermesLogic::has_work() const {
  for (const PortId port : members<PortId>(busy_)) {
    const Input& input = inputs_[raw(port)];
    const bool can_move =
        input.state == State::kOpen && !input.fifo.empty() && credits_[raw(input.output)] != 0;
    const bool can_be_granted =
        input.state == State::kRequest && (input.wanted & ~taken_outputs_) != 0;
    if (input.wait_cycles != 0 || can_move || can_be_granted) {
      return true;
    }
  }
  return false;
}

void HermesLogic::skip(std::uint64_t cycles) {
  const std::uint64_t busy_cycles = std::min<std::uint64_t>(cycles, unit_busy_cycles_);
  unit_busy_cycles_ -= busy_cycles;
  cycles -= busy_cycles;
  if (cycles == 0 || candidates_ == 0) {
    return;
  }
  // The first of these cycles has a refusal, and so has every third after it. Whole rounds over the
  // candidates bring the pointer back to where it was, so only the remainder is played.
  const std::uint64_t further_refusals = (cycles - 1) / kRefusalCycles;
  for (unsigned pick = 0; pick <= further_refusals % count_bits(candidates_); ++pick) {
    picked_last_ = round_robin(candidates_, picked_last_ + 1);
  }
  unit_busy_cycles_ = kRefusalCycles - 1 - (cycles - 1) % kRefusalCycles;
}

std::vector<BlockedVc> HermesLogic::blocked_vcs() const {
  std::vector<BlockedVc> blocked;
  for (const PortId port : members<PortId>(busy_)) {
    const Input& input = inputs_[raw(port)];
    BlockedVc waiter{port, VcId{0}, std::nullopt, input.output, std::nullopt, {}, {}};
    if (!input.fifo.empty()) {
      waiter.packet = input.fifo.front().packet();
    }
    if (input.state == State::kOpen && credits_[raw(input.output)] == 0) {
      waiter.output_vc = VcId{0};
      blocked.push_back(waiter);
    } else if (input.state == State::kRequest && (input.wanted & ~taken_outputs_) == 0) {
      waiter.output = Route::any_of(input.wanted).first_output();
      for (const PortId other : members<PortId>(busy_)) {
        const Input& holder = inputs_[raw(other)];
        if (holder.state >= State::kGranted && (input.wanted & mask_of(holder.output)) != 0) {
          waiter.holders.emplace_back(other, VcId{0});
        }
      }
      blocked.push_back(waiter);
    }
  }
  return blocked;
}

void HermesLogic::visit_state(StateCodec& state) {
  state(busy_, candidates_, taken_outputs_, picked_last_, unit_busy_cycles_);
  for (std::size_t port = 0; port < inputs_.size(); ++port) {
    Input& input = inputs_[port];
    credits_[port] = fifo_flits_ ^ state.number(fifo_flits_ ^ credits_[port]);
    state(input.state, input.wait_cycles);
    input.fifo.visit_state(state, [&](Flit& flit) { state.flit(flit); });
    if (input.state == State::kRequest) {
      state(input.wanted);
    } else if (input.state >= State::kGranted) {
      state(input.output);
    }
  }
}

bool HermesLogic::is_at_rest() const {
  return busy_ == 0 && std::all_of(credits_.begin(), credits_.end(),
                                   [&](unsigned credits) { return credits == fifo_flits_; });
}

}  // namespace nocvp
