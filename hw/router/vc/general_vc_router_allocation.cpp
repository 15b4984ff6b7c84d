// This file holds the VC allocation and the switch allocation of GeneralVcRouter.
#include "hw/router/vc/general_vc_router.h"

namespace nocvp {
namespace {

// A request for the switch that is not speculative ranks above all that are.
constexpr std::uint64_t kHasItsVc = bit(42);

}  // namespace

std::uint64_t GeneralVcRouter::priority_of(const InputVc& input, Cycle now) const {
  return has_priorities_ ? nocvp::priority_of(fabric().packets[slots_.front(input.buffer).packet()],
                                              options_.sharing.priority, fabric().classes, now)
                         : 0;
}

// Returns the output at which a head asks for a VC, with the VCs that it can take there. That is
// the output with the most credits in such VCs, or else the escape channel. Beside an escape
// channel, a VC must also be empty (Duato's condition).
Route GeneralVcRouter::select_output(const InputVc& input) const {
  const Route& route = input.route;
  const bool has_escape = route.has_escape() && !has_fallback_;
  if (!has_escape && (route.outputs & (route.outputs - 1)) == 0) {
    return {input.output,
            static_cast<VcMask>(outputs_[raw(input.output)].credits.free_vcs() & route.vcs)};
  }
  Route best(input.output, 0);
  if (has_escape) {
    best = Route(route.escape_output,
                 outputs_[raw(route.escape_output)].credits.free_vcs() & route.escape_vcs);
  }
  unsigned best_score = 0;
  route.visit_outputs([&](PortId port) {
    const CreditCounter& credits = outputs_[raw(port)].credits;
    const VcMask vcs =
        credits.free_vcs() & route.vcs & (has_escape ? credits.empty_vcs() : Route::kAnyVc);
    // A credit counts 2 and being the favourite 1 more, so the favourite only breaks ties.
    unsigned score = port == input.output ? 2 : 1;
    for (const unsigned vc : members<unsigned>(vcs)) {
      score += 2 * credits.credits(vc);
    }
    if (vcs != 0 && score > best_score) {
      best_score = score;
      best = {port, vcs};
    }
  });
  return best;
}

// Returns the free VCs for which a head asks beside those of select_output(), as a second choice.
Route GeneralVcRouter::fallback_of(const InputVc& input) const {
  const Route& route = input.route;
  return {route.escape_output,
          static_cast<VcMask>(outputs_[raw(route.escape_output)].credits.free_vcs() &
                              route.escape_vcs)};
}

// VC allocation (VA). A head asks for every free VC that its route permits, and holds the one that
// it gets until its tail leaves. Credits play no part.
void GeneralVcRouter::allocate_vcs(Cycle now) {
  vc_requests_.clear();
  for (const std::uint16_t index : allocating_) {
    const InputVc& input = inputs_[index];
    const auto request = [&](const Route& wanted, std::uint64_t priority) {
      const PortId output = wanted.first_output();
      for (const unsigned vc : members<unsigned>(wanted.vcs)) {
        vc_requests_.push_back({priority, index, static_cast<std::uint16_t>(index_of(output, vc)),
                                static_cast<std::uint16_t>((vc - input.first_output_vc) % kMaxVcs),
                                raw(output)});
      }
    };
    const std::uint64_t priority = 2 * priority_of(input, now);
    request(select_output(input), priority + 1);
    if (has_fallback_) {
      request(fallback_of(input), priority);
    }
  }
  if (!vc_requests_.empty()) {
    grants_.clear();
    vc_allocator_->allocate(vc_requests_, grants_);
    for (const AllocationRequest& grant : grants_) {
      InputVc& input = inputs_[grant.input];
      input.output = PortId{grant.tag};
      input.output_vc = grant.output - grant.tag * vcs_;
      input.first_output_vc = input.output_vc + 1;
      outputs_[grant.tag].credits.take_vc(input.output_vc);
      input.stage = Stage::kGranted;
      input.stage_end = now + std::max(delays_.vc_allocation_cycles, 1U) - 1;
      granted_.add(grant.input);
    }
    allocating_.keep_if([&](unsigned index) { return inputs_[index].stage != Stage::kGranted; });
  }
  granted_.keep_if([&](unsigned index) {
    has_progress_ = true;
    if (inputs_[index].stage_end > now) {
      return true;
    }
    inputs_[index].stage = Stage::kActive;
    sending_.add(index);
    if (is_shown()) {
      shown_[index].activated = now;
    }
    return false;
  });
}

// A packet that holds the switch crosses it with no allocation. One that lacks a credit lets go,
// and its ports stay unused in this step.
void GeneralVcRouter::serve_switch_holders(Cycle now) {
  ++steps_;
  for (const unsigned index : sending_) {
    InputVc& input = inputs_[index];
    if (input.holds_switch) {
      held_inputs_[input.switch_input] = held_outputs_[switch_output(input, input.output)] = steps_;
      input.holds_switch = outputs_[raw(input.output)].credits.has_credit(input.output_vc);
      has_progress_ |= !input.holds_switch;
      winners_.add_times(one_if(can_send(input, now)), index);
    }
  }
}

// The first half of switch allocation (SA). An active VC with a flit and a credit asks for its
// output.
void GeneralVcRouter::request_switch(Cycle now) {
  switch_requests_.clear();
  earlier_requests_.clear();
  if (options_.sharing.holds_for_packet) {
    serve_switch_holders(now);
  }
  for (const unsigned index : sending_) {
    const InputVc& input = inputs_[index];
    if (can_send(input, now)) {
      add_switch_request(index, input.output, kHasItsVc + priority_of(input, now));
    }
  }
  if (options_.speculates) {
    for (const unsigned index : allocating_) {
      request_speculatively(index, now);
    }
  }
}

// A head that is still in VA asks for an output at which it could get a VC with a credit.
void GeneralVcRouter::request_speculatively(unsigned index, Cycle now) {
  const auto request = [&](const Route& wanted) {
    const Output& output = outputs_[raw(wanted.first_output())];
    if ((wanted.vcs & output.credits.vcs_with_credit()) != 0 && output.free <= now) {
      add_switch_request(index, wanted.first_output(), priority_of(inputs_[index], now));
    }
  };
  request(select_output(inputs_[index]));
  if (has_fallback_) {
    request(fallback_of(inputs_[index]));
  }
}

// Of the VCs of one switch input that want the same output, only one asks: that with the highest
// priority, and among equals the next in round-robin order.
void GeneralVcRouter::add_switch_request(unsigned index, PortId output, std::uint64_t priority) {
  const InputVc& input = inputs_[index];
  SwitchInput& source = switch_inputs_[input.switch_input];
  const AllocationRequest request{
      priority, input.switch_input, static_cast<std::uint16_t>(switch_output(input, output)),
      static_cast<std::uint16_t>((input.vc + kMaxVcs - source.first_vc) % kMaxVcs),
      static_cast<std::uint16_t>(index)};
  if (options_.sharing.holds_for_packet &&
      (held_inputs_[request.input] == steps_ || held_outputs_[request.output] == steps_)) {
    return;
  }
  for (unsigned place = source.last_request; place != 0; place = earlier_requests_[place - 1]) {
    if (AllocationRequest& rival = switch_requests_[place - 1]; rival.output == request.output) {
      if (std::pair(request.priority, rival.turn) > std::pair(rival.priority, request.turn)) {
        rival = request;
      }
      return;
    }
  }
  switch_requests_.push_back(request);
  earlier_requests_.push_back(std::exchange(source.last_request, switch_requests_.size()));
}

// The second half of SA. A speculative grant is wasted unless VA has just given the head a VC at
// that very output.
void GeneralVcRouter::allocate_switch() {
  if (switch_requests_.empty()) {
    return;
  }
  for (const AllocationRequest& request : switch_requests_) {
    switch_inputs_[request.input].last_request = 0;
  }
  grants_.clear();
  switch_allocator_->allocate(switch_requests_, grants_);
  for (const AllocationRequest& grant : grants_) {
    const InputVc& input = inputs_[grant.tag];
    switch_inputs_[grant.input].first_vc = input.vc + 1;
    winners_.add_times(
        one_if(input.stage == Stage::kActive, switch_output(input, input.output) == grant.output),
        grant.tag);
  }
}

}  // namespace nocvp
