#include "hw/router/vc/vc_router_logic.h"

#include <algorithm>
#include <stdexcept>

namespace nocvp {

VcRouterLogic::VcRouterLogic(unsigned ports, const RouterParameters& parameters,
                             unsigned most_routers)
    : router_ports_(ports),
      stride_bits_(lowest_bit(parameters.format.vc_stride())),
      vc_mask_(low_bits(stride_bits_)),
      depth_bits_(bits_for(parameters.format.buffer_flits - 1)),
      depth_mask_(low_bits(depth_bits_)),
      buffer_flits_(parameters.format.buffer_flits),
      route_cycles_(parameters.delays.route_cycles),
      vc_allocation_cycles_(parameters.delays.vc_allocation_cycles),
      all_vcs_(low_bits(parameters.format.vcs)),
      all_credits_(parameters.output_buffer_flits != 0 ? parameters.output_buffer_flits
                                                       : buffer_flits_),
      most_routers_(most_routers),
      selection_(parameters.selection) {
  const FlitFormat& format = parameters.format;
  if (ports > kMaxRouterPorts || format.vcs == 0 || format.vcs > kMaxVcs ||
      format.buffer_flits == 0 || format.buffer_flits > kMaxBufferFlits) {
    throw std::invalid_argument("a vc router has up to 16 ports, 1 to 16 VCs and 1 to 1024 flits");
  }
  const std::size_t all_ports = std::size_t{ports} * most_routers_;
  const std::size_t channels = all_ports << stride_bits_;
  ports_.reserve(all_ports);
  inputs_.reserve(channels);
  outputs_.reserve(channels);
  buffers_.reserve(channels << depth_bits_);
  unrouted_.make_room(channels);
  unallocated_.make_room(channels);
  claims_.make_room(channels);
  departures_.make_room(channels);
  sending_ports_.make_room(all_ports);
  wanted_ports_.make_room(all_ports);
}

unsigned VcRouterLogic::add_router(const RouteComputer& routes, RandomStream random) {
  const unsigned router = routes_.size();
  if (router == most_routers_) {
    throw std::length_error("a VcRouterLogic got more routers than it was made for");
  }
  routes_.push_back(routes);
  randoms_.push_back(random);
  for (std::uint16_t number = 0; number < router_ports_; ++number) {
    ports_.push_back({static_cast<std::uint16_t>(router), number, 0, 0, 0, all_vcs_});
  }
  const Channel first = inputs_.size();
  const std::size_t channels = ports_.size() << stride_bits_;
  inputs_.resize(channels, {first});
  outputs_.resize(channels, {all_credits_, kNoOwner, static_cast<std::uint16_t>(first)});
  buffers_.resize(channels << depth_bits_);
  return router;
}

// A port joins sending_ports_ with its first sendable VC, so it is never listed twice.
void VcRouterLogic::let_send_if(unsigned condition, Channel index) {
  Port& port = ports_[port_index(index)];
  sending_ports_.add_times(condition & one_if(port.sendable == 0), port_index(index));
  port.sendable |= condition << (index & vc_mask_);
}

void VcRouterLogic::forget_silent_ports() {
  sending_ports_.keep_if([&](unsigned port) { return ports_[port].sendable != 0; });
}

// Buffer write (BW) puts an arriving flit into its input VC.
bool VcRouterLogic::receive_flit(Channel index, FlitHandle flit) {
  InputChannel& input = inputs_[index];
  const unsigned flits = input.flits;
  if (flits == buffer_flits_) {
    return false;
  }
  buffers_[slot(index, input.front + flits)] = flit;
  input.flits = flits + 1;
  // A flit that comes to an empty, idle VC is a head, and needs RC. One that comes to an active VC
  // can compete in SA at once, if the output VC has a credit.
  unrouted_.add_times(one_if(flits == 0, input.stage == Stage::kIdle), index);
  let_send_if(one_if(input.stage == Stage::kActive, outputs_[input.output].credits != 0), index);
  return true;
}

void VcRouterLogic::receive_credit(Channel index) {
  if (outputs_[index].credits++ == 0) {
    resume_owner(index);
  }
}

// An output VC has a credit again, so the input VC that holds it may return to SA.
void VcRouterLogic::resume_owner(Channel output) {
  if (outputs_[output].owner != kNoOwner) {
    const Channel owner = output + outputs_[output].owner;
    let_send_if(one_if(inputs_[owner].stage == Stage::kActive, inputs_[owner].flits != 0), owner);
  }
}

void VcRouterLogic::set_credits(Channel index, unsigned credits) {
  OutputChannel& output = outputs_[index];
  output.credits = credits;
  if (credits == 0 && output.owner != kNoOwner) {
    const Channel owner = index + output.owner;
    ports_[port_index(owner)].sendable &= ~bit(owner & vc_mask_);
  }
  forget_silent_ports();
  if (credits != 0) {
    resume_owner(index);
  }
}

void VcRouterLogic::fix_vc_allocation(PortId first_served) {
  rotates_vc_allocation_ = false;
  for (Channel index = 0; index < outputs_.size(); ++index) {
    outputs_[index].first_input = beside(index, first_served);
  }
}

void VcRouterLogic::run_instant_stages() {
  has_progress_ = false;
  if (route_cycles_ == 0) {
    compute_routes();
  }
  if (vc_allocation_cycles_ == 0) {
    allocate_vcs();
  }
}

void VcRouterLogic::run_timed_stages() {
  if (vc_allocation_cycles_ != 0) {
    allocate_vcs();
  }
  if (route_cycles_ != 0) {
    compute_routes();
  }
}

bool VcRouterLogic::end_step() {
  departures_.clear();
  forget_silent_ports();
  return !sending_ports_.empty() || !unrouted_.empty() ||
         (!unallocated_.empty() && (has_progress_ || has_grant_beside_a_head()));
}

// Returns whether a router that granted a VC in this step still has a waiting head. That head may
// have lost in VA-II, and may get another VC in the next cycle.
bool VcRouterLogic::has_grant_beside_a_head() const {
  return std::find_first_of(claims_.begin(), claims_.end(), unallocated_.begin(),
                            unallocated_.end(), [&](Claim claim, Channel head) {
                              return router_of(claim.input) == router_of(head);
                            }) != claims_.end();
}

// Route computation (RC) asks the routing algorithm once for each new head. The result is known at
// once, and the head then waits out the rest of the stage.
void VcRouterLogic::compute_routes() {
  const std::uint16_t wait_cycles = std::max<unsigned>(route_cycles_, 1) - 1;
  for (const Channel index : unrouted_) {
    Flit head = front_flit(index);
    head.set_vc(vc_of(index));
    const Route route = routes_[router_of(index)](port_of(index), head);
    InputChannel& input = inputs_[index];
    // A route needs selection unless it has exactly one output and no escape channel. The test x &
    // (x - 1) clears the lowest bit, so it finds a second output.
    if (route.outputs == 0 || (route.outputs & (route.outputs - 1)) != 0 || route.has_escape()) {
      adaptive_routes_.emplace_back(index, route);
    } else {
      input.output = beside(index, route.first_output());
      input.allowed_vcs = route.vcs;
      input.is_selecting = false;
    }
    input.wait_cycles = wait_cycles;
    input.stage = Stage::kRouting;
    unallocated_.add(index);
  }
  has_progress_ |= !unrouted_.empty();
  unrouted_.clear();
  if (!adaptive_routes_.empty()) {
    begin_selections();
  }
}

// VC allocation (VA) is separable and input-first. The first loop runs VA-I for each head that is
// not waiting out a longer stage. The second is VA-II: each output VC grants the request that is
// nearest to its round-robin pointer. Credits play no part.
void VcRouterLogic::allocate_vcs() {
  claims_.clear();
  for (const Channel index : unallocated_) {
    InputChannel& input = inputs_[index];
    if (input.wait_cycles == 0) {
      claim_vc(index);
      continue;
    }
    if (--input.wait_cycles == 0 && input.stage == Stage::kGranted) {
      activate(index);
    }
    has_progress_ = true;
  }
  for (const Claim claim : claims_) {
    const OutputChannel& output = outputs_[claim.output];
    if (output.best_claim == static_cast<std::uint16_t>(claim.input - output.first_input) &&
        output.owner == kNoOwner) {
      grant_vc(claim);
    }
  }
  unallocated_.keep_if([&](Channel index) { return inputs_[index].stage != Stage::kActive; });
}

// In VA-I an input VC picks one of the free output VCs that its route permits, round-robin.
void VcRouterLogic::claim_vc(Channel index) {
  InputChannel& input = inputs_[index];
  input.stage = Stage::kVcAllocation;
  if (input.is_selecting) {
    const Route selected = select_output(index);
    input.output = beside(index, selected.first_output());
    input.allowed_vcs = selected.vcs;
  }
  const std::uint32_t free_vcs = ports_[port_index(input.output)].free_vcs & input.allowed_vcs;
  if (free_vcs == 0) {
    return;
  }
  const Channel wanted = input.output + round_robin(free_vcs, input.first_vc);
  OutputChannel& output = outputs_[wanted];
  // The distance from the pointer wraps modulo 2^16, which puts the inputs below the pointer after
  // all others. The least distance is therefore the round-robin winner of VA-II.
  output.best_claim = std::min<std::uint16_t>(output.best_claim, index - output.first_input);
  claims_.add({index, wanted});
}

// The packet holds the output VC from now until its tail leaves. Both round-robin pointers move
// past the winner, which so has the lowest priority next time. A loser's pointer stays.
void VcRouterLogic::grant_vc(Claim claim) {
  OutputChannel& output = outputs_[claim.output];
  InputChannel& input = inputs_[claim.input];
  const unsigned vc = claim.output & vc_mask_;
  output.best_claim = kNoClaim;
  output.owner = static_cast<std::int16_t>(claim.input - claim.output);
  ports_[port_index(claim.output)].free_vcs &= ~bit(vc);
  input.output = claim.output;
  if (rotates_vc_allocation_) {
    output.first_input = claim.input + 1;
    input.first_vc = vc + 1;
  }
  if (vc_allocation_cycles_ <= 1) {
    activate(claim.input);
  } else {
    input.stage = Stage::kGranted;
    input.wait_cycles = vc_allocation_cycles_ - 1;
  }
}

void VcRouterLogic::activate(Channel index) {
  InputChannel& input = inputs_[index];
  input.stage = Stage::kActive;
  let_send_if(one_if(outputs_[input.output].credits != 0), index);
}

// SA-I is the input stage of switch allocation. Each input port picks one of its sendable VCs,
// round-robin, and requests that VC's output port. Its pointer does not move yet.
void VcRouterLogic::request_switch() {
  for (const unsigned input_port : sending_ports_) {
    Port& input = ports_[input_port];
    const unsigned vc = round_robin(input.sendable, input.first_vc);
    const unsigned output_port = port_index(inputs_[(input_port << stride_bits_) + vc].output);
    input.candidate = vc;
    Port& output = ports_[output_port];
    // An output port is listed for SA-II on its first request only.
    wanted_ports_.add_times(one_if(output.requests == 0), output_port);
    output.requests |= bit(input.number);
  }
}

// SA-II is the output stage of switch allocation. Each output port grants one of the input ports
// that requested it, round-robin. The pointers of both stages then move past the winner. An input
// that loses sends nothing in this cycle, even if another of its VCs could have gone.
void VcRouterLogic::allocate_switch() {
  for (const unsigned output_port : wanted_ports_) {
    Port& output = ports_[output_port];
    const unsigned number = round_robin(output.requests, output.first_input);
    output.requests = 0;
    output.first_input = number + 1;
    // The first two terms give port 0 of this router, among the ports of all routers.
    const unsigned input_port = output_port - output.number + number;
    Port& input = ports_[input_port];
    input.first_vc = input.candidate + 1;
    departures_.add({(input_port << stride_bits_) + input.candidate, {}, {}});
  }
  wanted_ports_.clear();
}

// With output buffers there is no switch allocation: every sendable VC sends a flit.
void VcRouterLogic::grant_switch_to_all() {
  std::sort(sending_ports_.begin(), sending_ports_.end());
  for (const unsigned port : sending_ports_) {
    for (const unsigned vc : members<unsigned>(ports_[port].sendable)) {
      departures_.add({(port << stride_bits_) + vc, {}, {}});
    }
  }
}

// Switch traversal (ST) takes each winning flit out of its buffer and spends a credit of its output
// VC. There are two short loops, so that the host's processor can overlap their iterations.
void VcRouterLogic::traverse_switch() {
  for (Departure& departure : departures_) {
    InputChannel& input = inputs_[departure.input];
    departure.output = input.output;
    departure.flit = buffers_[slot(departure.input, input.front++)];
  }
  for (const Departure departure : departures_) {
    InputChannel& input = inputs_[departure.input];
    OutputChannel& output = outputs_[departure.output];
    const unsigned has_flit = one_if(--input.flits != 0);
    const unsigned has_credit = one_if(--output.credits != 0);
    const unsigned tail = FlitPool::tail_bit(departure.flit);
    // A tail (tail = 1) ends its packet here: the input VC becomes kIdle, which is 0; the output VC
    // loses its owner and is free again; and a head behind the tail goes to RC. For any other flit
    // (tail = 0) these four lines change nothing.
    input.stage = static_cast<Stage>(raw(Stage::kActive) * (1 - tail));
    output.owner += (kNoOwner - output.owner) * tail;
    ports_[port_index(departure.output)].free_vcs |= tail << (departure.output & vc_mask_);
    unrouted_.add_times(tail & has_flit, departure.input);

    Port& port = ports_[port_index(departure.input)];
    const unsigned vc = departure.input & vc_mask_;
    // The VC's bit is set, since it has just won. It stays set if the packet goes on and has
    // another flit and another credit. Otherwise the exclusive or clears it.
    port.sendable ^= ((has_flit & has_credit & ~tail) ^ 1) << vc;
  }
  has_progress_ |= !departures_.empty();
}

}  // namespace nocvp
