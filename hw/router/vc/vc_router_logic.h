#pragma once

#include <cstdint>
#include <vector>

#include "hw/router/blocked_vc.h"
#include "hw/router/router_parameters.h"
#include "hw/router/vc/flit_pool.h"
#include "hw/routing/route_computer.h"
#include "hw/state/state_codec.h"
#include "hw/util/bits.h"
#include "hw/util/random.h"
#include "hw/util/work_list.h"

namespace nocvp {

// Input-queued wormhole routers with virtual channels (VCs) and credit-based flow control.
// docs/routers.md gives their timing.
//
// Each input port has a flit buffer for each VC. A head flit passes four pipeline stages; body and
// tail flits inherit its route and its output VC, and pass only the last two.
//
//   RC  Route computation finds the output port, and the VCs there that the packet may use.
//   VA  VC allocation gives the packet one free output VC, which it holds until its tail leaves.
//   SA  Switch allocation matches input ports to output ports, for one flit each.
//   ST  Switch traversal moves each winning flit from its buffer to its output.
//
// Both allocators are separable and input-first: a round-robin arbiter at each input picks one
// request (VA-I, SA-I), and then one at each output picks one of the requests that reach it (VA-II,
// SA-II). An arbiter's pointer moves past its pick only if that pick wins both rounds.
//
// An output VC has a credit for each free slot of the buffer downstream. A flit needs one to enter
// SA, and spends it in ST. The caller then returns a credit upstream for the slot that the flit has
// freed. The caller's links also add the cycles that SA and ST take.
//
// An input VC goes through the states of Stage in their order, once for each packet.
//
// One object holds one router or many, which know nothing of each other. Each stage is one loop
// over a list of its work in all of them. The order within a list never matters. Conditions that
// the host could not predict are computed as 0 or 1 (one_if) and used in arithmetic.
class VcRouterLogic {
 public:
  // A channel is one VC of one port, numbered (router * ports + port) * stride + VC. The stride is
  // a power of two, so the low bits are the VC and the others are the port.
  using Channel = std::uint32_t;

  // The state of an input VC:
  // - kIdle: no packet has been routed. The buffer is empty, or a head at its front awaits RC.
  // - kRouting: the head is in RC, and has not yet asked for an output VC.
  // - kVcAllocation: the head asks for an output VC in each cycle, until it gets one.
  // - kGranted: it has one, and waits out the rest of a VA stage of two cycles or more.
  // - kActive: the packet's flits compete in SA. The tail's departure leads back to kIdle.
  enum class Stage : std::uint8_t { kIdle, kRouting, kVcAllocation, kGranted, kActive };

  // A flit that has won the switch. It is still in the pool.
  struct Departure {
    Channel input;
    Channel output;
    FlitHandle flit;
  };

  // If the parameters give output buffers, the credits count the free slots of those buffers.
  VcRouterLogic(unsigned ports, const RouterParameters& parameters, unsigned most_routers = 1);
  // Returns the new router's number within this object.
  unsigned add_router(const RouteComputer& routes, RandomStream random);

  [[nodiscard]] Channel channel(unsigned router, PortId port, VcId vc) const {
    return ((router * router_ports_ + raw(port)) << stride_bits_) + raw(vc);
  }
  // Returns the index of a channel's port among the ports of all routers.
  [[nodiscard]] unsigned port_index(Channel channel) const { return channel >> stride_bits_; }
  [[nodiscard]] unsigned port_count() const { return ports_.size(); }
  [[nodiscard]] unsigned router_of(Channel channel) const {
    return ports_[port_index(channel)].router;
  }
  [[nodiscard]] PortId port_of(Channel channel) const {
    return PortId{ports_[port_index(channel)].number};
  }
  [[nodiscard]] VcId vc_of(Channel channel) const { return static_cast<VcId>(channel & vc_mask_); }

  FlitPool& flits() { return flits_; }
  [[nodiscard]] const FlitPool& flits() const { return flits_; }
  // Removes a departing flit from the pool, and marks it with its output VC.
  Flit take_flit(Channel output, FlitHandle handle) {
    Flit flit = flits_.take(handle);
    flit.set_vc(vc_of(output));
    return flit;
  }

  // Returns false, and stores nothing, if the buffer is full.
  [[nodiscard]] bool receive_flit(Channel index, FlitHandle flit);
  void receive_credit(Channel index);
  void set_credits(Channel index, unsigned credits);
  // Gives VA fixed priorities in place of round-robin: a head asks for the lowest free VC, and
  // inputs are served in the cyclic order of their ports, from `first_served` on.
  void fix_vc_allocation(PortId first_served);

  // Runs one cycle, after that cycle's arrivals. Calls `depart` with each Departure, and returns
  // whether the next step can do anything without a further arrival.
  template <class Depart>
  bool step(Depart&& depart);
  // Works like step(), but any number of flits can cross the switch at once, into output buffers.
  template <class Depart>
  bool step_without_switch_contention(Depart&& depart);

  [[nodiscard]] unsigned buffered_flits(Channel input) const { return inputs_[input].flits; }
  [[nodiscard]] Stage stage(Channel input) const { return inputs_[input].stage; }
  [[nodiscard]] bool can_send(Channel input) const {
    return (ports_[port_index(input)].sendable & bit(input & vc_mask_)) != 0;
  }
  [[nodiscard]] unsigned credits(Channel output) const { return outputs_[output].credits; }
  [[nodiscard]] std::vector<BlockedVc> blocked_vcs(unsigned router) const;
  [[nodiscard]] bool is_at_rest(unsigned router) const;
  void visit_state(StateCodec& state);

 private:
  static constexpr std::int16_t kNoOwner = 0x7fff;
  static constexpr std::uint16_t kNoClaim = 0xffff;

  struct InputChannel {
    Channel output = 0;       // the output VC; before VA, VC 0 of the output port
    std::uint16_t front = 0;  // the ring buffer's read position, which slot() wraps
    std::uint16_t flits = 0;
    std::uint16_t allowed_vcs = 0;  // the output VCs that the route permits, as a mask
    std::uint16_t first_vc = 0;     // the round-robin pointer of VA-I, over output VCs
    std::uint16_t wait_cycles = 0;  // the cycles left of a longer RC or VA stage
    Stage stage = Stage::kIdle;
    bool is_selecting = false;  // whether a Choice sets `output` anew for each try at VA
  };

  struct OutputChannel {
    std::uint16_t credits = 0;
    std::int16_t owner = kNoOwner;        // the input VC that holds it, as an offset from it
    std::uint16_t first_input = 0;        // the round-robin pointer of VA-II, modulo 2^16
    std::uint16_t best_claim = kNoClaim;  // the least distance of a request from that pointer
  };

  // The input side and the output side of one port. Sets of VCs or ports are bit masks.
  struct Port {
    std::uint16_t router = 0;
    std::uint16_t number = 0;
    std::uint16_t sendable = 0;     // the input's VCs that are active, with a flit and a credit
    std::uint16_t first_vc = 0;     // the round-robin pointer of SA-I, over the input's VCs
    std::uint16_t candidate = 0;    // the VC that SA-I picked in this step
    std::uint16_t free_vcs = 0;     // the output's VCs that no packet holds
    std::uint16_t first_input = 0;  // the round-robin pointer of SA-II, over input ports
    std::uint16_t requests = 0;     // the input ports that ask for the output in this step
  };

  // An input VC's request for an output VC, as VA-I picked it.
  struct Claim {
    Channel input;
    Channel output;
  };

  // An adaptive route whose output is still open. The favourite output wins ties.
  struct Choice {
    Route route;
    PortId favourite{};
  };

  // Returns VC 0 of `port` in the router to which `index` belongs.
  [[nodiscard]] Channel beside(Channel index, PortId port) const {
    return (port_index(index) - raw(port_of(index)) + raw(port)) << stride_bits_;
  }
  // Returns an index into buffers_, where each input VC has a ring whose size is a power of two.
  [[nodiscard]] std::size_t slot(Channel input, unsigned place) const {
    return (std::size_t{input} << depth_bits_) + (place & depth_mask_);
  }
  [[nodiscard]] Flit front_flit(Channel input) const {
    return flits_[buffers_[slot(input, inputs_[input].front)]];
  }

  // These run RC and VA: before SA-I if the stage takes zero cycles, and otherwise after it.
  void run_instant_stages();
  void run_timed_stages();
  bool end_step();

  void compute_routes();
  void allocate_vcs();
  void claim_vc(Channel index);
  void grant_vc(Claim claim);
  void activate(Channel index);
  void request_switch();
  void allocate_switch();
  void grant_switch_to_all();
  void traverse_switch();

  // Lets an input VC compete in SA if `condition` is 1, and does nothing if it is 0.
  void let_send_if(unsigned condition, Channel index);
  void resume_owner(Channel output);
  void forget_silent_ports();
  [[nodiscard]] bool has_grant_beside_a_head() const;

  // These are in vc_router_selection.cpp, and out of line to keep deterministic routing fast.
  [[gnu::noinline]] void begin_selections();
  [[nodiscard, gnu::noinline]] Route select_output(Channel index) const;
  [[nodiscard]] VcMask takeable_vcs(const Route& route, Channel output) const;

  // These are in vc_router_state.cpp.
  void visit_input(Channel index, StateCodec& state);
  void list_work();

  // This is in vc_router_diagnosis.cpp.
  void add_obstacles(Channel output, VcMask vcs, BlockedVc& blocked) const;

  std::vector<InputChannel> inputs_;
  std::vector<OutputChannel> outputs_;
  std::vector<Port> ports_;
  std::vector<FlitHandle> buffers_;
  FlitPool flits_;

  WorkList<Channel> unrouted_;        // the input VCs whose head awaits RC
  WorkList<Channel> unallocated_;     // the input VCs that are routed but not yet active
  WorkList<Claim> claims_;            // the requests of this step's VA
  WorkList<unsigned> sending_ports_;  // the input ports with a sendable VC
  WorkList<unsigned> wanted_ports_;   // the output ports with a request in this step's SA
  WorkList<Departure> departures_;    // the winners of this step's SA
  bool has_progress_ = false;         // whether this step did more than request or grant VCs

  std::uint16_t router_ports_;
  std::uint16_t stride_bits_;
  std::uint16_t vc_mask_;
  std::uint16_t depth_bits_;
  std::uint16_t depth_mask_;
  std::uint16_t buffer_flits_;
  std::uint16_t route_cycles_;
  std::uint16_t vc_allocation_cycles_;
  std::uint16_t all_vcs_;
  std::uint16_t all_credits_;
  std::uint16_t most_routers_;
  bool rotates_vc_allocation_ = true;
  Selection selection_;
  std::vector<RouteComputer> routes_;
  std::vector<RandomStream> randoms_;
  std::vector<std::pair<Channel, Route>> adaptive_routes_;  // the routes that await selection
  std::vector<Choice> choices_;  // one for each input VC; empty until the first is needed
};

// SA-I runs before VA, and VA before RC, so that a head passes one stage in each cycle. A stage of
// zero cycles runs before its successor instead. ST comes last, so that an output VC which a tail
// frees is not allocated again until the next cycle.
template <class Depart>
bool VcRouterLogic::step(Depart&& depart) {
  run_instant_stages();
  request_switch();
  run_timed_stages();
  allocate_switch();
  traverse_switch();
  std::for_each(departures_.begin(), departures_.end(), depart);
  return end_step();
}

template <class Depart>
bool VcRouterLogic::step_without_switch_contention(Depart&& depart) {
  run_instant_stages();
  grant_switch_to_all();
  run_timed_stages();
  traverse_switch();
  std::for_each(departures_.begin(), departures_.end(), depart);
  return end_step();
}

}  // namespace nocvp
