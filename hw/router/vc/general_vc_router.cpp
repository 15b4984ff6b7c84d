// This file holds the pipeline of GeneralVcRouter, apart from its two allocation stages.
#include "hw/router/vc/general_vc_router.h"

#include <algorithm>

namespace nocvp {
namespace {

const StageDelays& delays_of(const RouterSetup& setup) {
  const std::vector<StageDelays>& by_router = setup.parameters.delays_by_router;
  return by_router.empty() ? setup.parameters.delays : by_router[raw(setup.id)];
}

}  // namespace

GeneralVcRouter::GeneralVcRouter(const sc_core::sc_module_name& name, Fabric& fabric,
                                 const RouterSetup& setup)
    : Router(name, fabric, setup,
             has_output_queues(setup.parameters) ? 1 : delays_of(setup).output_cycles(),
             delays_of(setup).credit_cycles),
      options_(setup.parameters.own<VcRouterOptions>()),
      delays_(delays_of(setup)),
      vcs_(fabric.format.vcs),
      selection_(setup.parameters.selection),
      has_output_queues_(has_output_queues(setup.parameters)),
      has_priorities_(options_.sharing.priority != PriorityRule::kClass ||
                      has_priorities(fabric.classes)),
      has_fallback_(setup.routing.traits().has_fallback),
      inputs_(std::size_t{port_count()} * vcs_),
      outputs_(port_count(), {{fabric.format, options_.sharing.waits_for_tail_credit}}),
      switch_inputs_(std::size_t{port_count()} * options_.input_speedup),
      held_inputs_(switch_inputs_.size()),
      held_outputs_(std::size_t{port_count()} * options_.output_speedup),
      output_queues_(has_output_queues_ ? port_count() : 0),
      freed_vcs_(options_.internal_speedup != 1 ? port_count() : 0),
      credit_queues_(freed_vcs_.size()),
      random_(setup.random()) {
  for (unsigned index = 0; index < inputs_.size(); ++index) {
    InputVc& input = inputs_[index];
    input.port = static_cast<PortId>(index / vcs_);
    input.vc = index % vcs_;
    input.switch_input =
        raw(input.port) * options_.input_speedup + input.vc % options_.input_speedup;
    input.switch_lane = raw(input.port) % options_.output_speedup;
  }
  for (const PortId output : setup.topology.outputs_to_routers(setup.id)) {
    outputs_[raw(output)].flit_cycles = setup.topology.link_from(setup.id, output).flit_cycles;
  }
  for (VcList* const list :
       {&unrouted_, &routing_, &allocating_, &granted_, &sending_, &winners_}) {
    list->make_room(inputs_.size());
  }
  const auto all_vcs = static_cast<unsigned>(inputs_.size());
  vc_allocator_ = AllocatorRegistry::make(
      options_.vc_allocator,
      {AllocatorSetup::Stage::kVcAllocation, all_vcs, all_vcs, setup.random("vc allocator"),
       &setup.parameters.components, &fabric.statistics});
  switch_allocator_ = AllocatorRegistry::make(
      options_.switch_allocator,
      {AllocatorSetup::Stage::kSwitchAllocation, static_cast<unsigned>(held_inputs_.size()),
       static_cast<unsigned>(held_outputs_.size()), setup.random("switch allocator"),
       &setup.parameters.components, &fabric.statistics});
}

// Buffer write. A flit that comes to an empty VC is a head that needs RC, or the next flit of an
// active packet.
void GeneralVcRouter::receive_flit(PortId port, Flit flit) {
  const unsigned index = index_of(port, raw(flit.vc()));
  InputVc& input = inputs_[index];
  if (input.buffer.flits == fabric().format.buffer_flits) {
    fail("a flit came to a full buffer of input", port, Breach::kOverflow);
  }
  unrouted_.add_times(one_if(input.buffer.flits == 0, input.stage == Stage::kIdle), index);
  sending_.add_times(one_if(input.buffer.flits == 0, input.stage == Stage::kActive), index);
  slots_.push(input.buffer, flit);
  note_arrival(port, flit, clock().now());
}

void GeneralVcRouter::receive_credit(PortId port, VcId vc) {
  note_credit(port, vc);
  if (options_.credit_processing_cycles != 0) {
    arrived_credits_.push_back({clock().now() + options_.credit_processing_cycles, port, vc});
    wake();
    return;
  }
  outputs_[raw(port)].credits.receive_credit(raw(vc));
  if (!sending_.empty() || !allocating_.empty()) {
    wake();
  }
}

[[gnu::flatten]] bool GeneralVcRouter::step(Cycle now) {
  if (is_shown()) {
    shown_.resize(inputs_.size());
    signals_changed(now);
  }
  for (; !arrived_credits_.empty() && arrived_credits_.front().usable <= now;
       arrived_credits_.pop_front()) {
    const ArrivedCredit& credit = arrived_credits_.front();
    outputs_[raw(credit.port)].credits.receive_credit(raw(credit.vc));
  }
  has_progress_ = false;
  // A speed-up of 1.5 gives one step in one cycle, and two in the next.
  const auto steps_before = [&](Cycle cycle) {
    return static_cast<std::int64_t>(static_cast<double>(raw(cycle)) * options_.internal_speedup);
  };
  std::int64_t steps = freed_vcs_.empty() ? 1 : steps_before(now + 1) - steps_before(now);
  do {
    step_pipeline(now);
  } while (--steps > 0);
  if (has_output_queues_) {
    output_queues_.take_one_each([&](PortId output, Flit flit) { send(output, flit); });
    credit_queues_.take_one_each([&](PortId input, VcMask vcs) {
      for (const VcId vc : members<VcId>(vcs)) {
        send_credit(input, vc);
      }
    });
  }
  return has_work(now);
}

// The stages run from the last to the first, so that a flit passes one of them in each step. A
// stage of zero cycles runs before its successor instead. The winners leave last, so that an output
// VC which a tail frees is not allocated again until the next step.
void GeneralVcRouter::step_pipeline(Cycle now) {
  if (!crossing_.empty()) {
    advance_crossing_flits(now);
  }
  if (delays_.route_cycles == 0) {
    compute_routes(now);
  }
  if (delays_.vc_allocation_cycles == 0) {
    allocate_vcs(now);
  }
  request_switch(now);
  if (delays_.vc_allocation_cycles != 0) {
    allocate_vcs(now);
  }
  if (delays_.route_cycles != 0) {
    compute_routes(now);
  }
  allocate_switch();
  if (winners_.empty()) {
    return;
  }
  // Several flits for one output join its queue, and take its last shared slots, in a fixed order.
  if (options_.output_speedup != 1) {
    std::sort(winners_.begin(), winners_.end());
  }
  winners_.keep_if([&](unsigned index) {
    const bool sends = can_send(inputs_[index], now);
    if (sends) {
      traverse_switch(index, now);
    }
    return sends;
  });
  if (!freed_vcs_.empty()) {
    queue_credits();
  }
  winners_.clear();
  sending_.keep_if([&](unsigned index) {
    return one_if(inputs_[index].stage == Stage::kActive, inputs_[index].buffer.flits != 0) != 0;
  });
}

// Route computation (RC). Heads draw their outputs in the order of their VCs, so that the result
// does not depend on the order of arrivals.
void GeneralVcRouter::compute_routes(Cycle now) {
  if (!unrouted_.empty() && (options_.has_pipelined_stages || routing_.empty())) {
    if (unrouted_.size() > 1) {
      std::sort(unrouted_.begin(), unrouted_.end());
    }
    for (const unsigned index : unrouted_) {
      inputs_[index].stage = Stage::kRouting;
      inputs_[index].stage_end = now + std::max(delays_.route_cycles, 1U) - 1;
      routing_.add(index);
    }
    unrouted_.clear();
  }
  routing_.keep_if([&](unsigned index) {
    has_progress_ = true;
    if (inputs_[index].stage_end > now) {
      return true;
    }
    finish_route(inputs_[index]);
    allocating_.add(index);
    return false;
  });
}

// Each packet draws a favourite among the outputs of its route. Random selection keeps only that
// one, and free_buffers uses it to break ties.
void GeneralVcRouter::finish_route(InputVc& input) {
  input.route = routes()(input.port, slots_.front(input.buffer), this);
  const auto favourite = draw_member<PortId>(input.route.required_outputs(), random_);
  if (selection_ == Selection::kRandom) {
    input.route.outputs = mask_of(favourite);
  }
  input.output = static_cast<PortId>(input.route.skipped_ports + raw(favourite));
  input.stage = Stage::kVcAllocation;
}

// Switch traversal (ST) takes a flit out of its buffer, spends a credit of its output VC, and
// returns one for the slot that it has freed.
void GeneralVcRouter::traverse_switch(unsigned index, Cycle now) {
  InputVc& input = inputs_[index];
  Output& output = outputs_[raw(input.output)];
  Flit flit = slots_.pop(input.buffer);
  flit.set_vc(VcId{input.output_vc});
  output.credits.send(input.output_vc, flit.is_tail());
  if (output.flit_cycles != 1) {
    output.free = now + output.flit_cycles;
    links_busy_until_ = std::max(links_busy_until_, output.free);
  }
  if (!has_output_queues_) {
    send(input.output, flit);
  } else if (delays_.output_cycles() == 1) {
    output_queues_.push(input.output, flit);
  } else {
    crossing_.push_back({flit, input.output, kNever});
  }
  if (freed_vcs_.empty()) {
    send_credit(input.port, VcId{input.vc});
  } else {
    freed_vcs_[raw(input.port)] |= bit(input.vc);
  }
  note_departure(input.port, now);
  const bool has_flit = input.buffer.flits != 0;
  input.holds_switch = one_if(options_.sharing.holds_for_packet, has_flit, !flit.is_tail()) != 0;
  input.stage = flit.is_tail() ? Stage::kIdle : Stage::kActive;
  unrouted_.add_times(one_if(flit.is_tail(), has_flit), index);
  has_progress_ = true;
  if (is_shown()) {
    shown_[index].switched = now;
  }
}

// Without pipelined stages, flits that come while others cross wait until those are done.
void GeneralVcRouter::advance_crossing_flits(Cycle now) {
  if (options_.has_pipelined_stages || crossing_.front().end == kNever) {
    for (auto flit = crossing_.rbegin(); flit != crossing_.rend() && flit->end == kNever; ++flit) {
      flit->end = now + delays_.output_cycles() - 2;
    }
  }
  for (; !crossing_.empty() && crossing_.front().end <= now; crossing_.pop_front()) {
    output_queues_.push(crossing_.front().output, crossing_.front().flit);
  }
}

void GeneralVcRouter::queue_credits() {
  for (const unsigned index : winners_) {
    const PortId port = inputs_[index].port;
    if (const VcMask vcs = std::exchange(freed_vcs_[raw(port)], 0); vcs != 0) {
      credit_queues_.push(port, vcs);
    }
  }
}

// If a cycle has changed nothing and nothing is being timed, only an arrival can change anything.
bool GeneralVcRouter::has_work(Cycle now) const {
  const bool has_packets = (unrouted_.size() | routing_.size() | allocating_.size() |
                            granted_.size() | sending_.size()) != 0;
  return (has_packets && (has_progress_ || now < links_busy_until_)) || !arrived_credits_.empty() ||
         (has_output_queues_ &&
          (!crossing_.empty() || !output_queues_.empty() || !credit_queues_.empty()));
}

}  // namespace nocvp
