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

// Input-queued wormhole routers with virtual channels, credits and separable input-first
// allocators. docs/routers.md gives their rules.
//
// It holds one router or many, which know nothing of each other. Each stage is one loop over a list
// of its work in all of them. The order within a list never matters.
class VcRouterLogic {
 public:
  // One VC of one port, numbered (router * ports + port) * stride + VC. The stride is a power of
  // two.
  using Channel = std::uint32_t;

  enum class Stage : std::uint8_t { kIdle, kRouting, kVcAllocation, kGranted, kActive };

  // A flit that has won the switch. It is still in the pool.
  struct Departure {
    Channel input;
    Channel output;
    FlitHandle flit;
  };

  // With output buffers in the parameters, its credits stand for the free slots of those.
  VcRouterLogic(unsigned ports, const RouterParameters& parameters, unsigned most_routers = 1);
  // Returns its number.
  unsigned add_router(const RouteComputer& routes, RandomStream random);

  [[nodiscard]] Channel channel(unsigned router, PortId port, VcId vc) const {
    return ((router * router_ports_ + raw(port)) << stride_bits_) + raw(vc);
  }
  // Counts through the ports of all routers.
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
  // Out of the pool, with its output VC.
  Flit take_flit(Channel output, FlitHandle handle) {
    Flit flit = flits_.take(handle);
    flit.set_vc(vc_of(output));
    return flit;
  }

  // Returns false, and stores nothing, if the buffer is full.
  [[nodiscard]] bool receive_flit(Channel index, FlitHandle flit);
  void receive_credit(Channel index);
  void set_credits(Channel index, unsigned credits);
  // Ends the round-robin of VC allocation: a head asks for the lowest free VC, and inputs are
  // served in the cyclic order of their ports, from this one on.
  void fix_vc_allocation(PortId first_served);

  // One cycle, after that cycle's arrivals. Calls `depart` with each Departure, and returns whether
  // the next step can do anything without a further arrival.
  template <class Depart>
  bool step(Depart&& depart);
  // The same with a switch that any number of flits can cross at once, into output buffers.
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
    Channel output = 0;  // before VC allocation, the first one of its port
    std::uint16_t front = 0;
    std::uint16_t flits = 0;
    std::uint16_t allowed_vcs = 0;
    std::uint16_t first_vc = 0;  // round-robin pointer of VC allocation
    std::uint16_t wait_cycles = 0;
    Stage stage = Stage::kIdle;
    bool is_selecting = false;  // it has a Choice, which sets `output` for each try
  };

  struct OutputChannel {
    std::uint16_t credits = 0;
    std::int16_t owner = kNoOwner;        // the input channel, counted from this one
    std::uint16_t first_input = 0;        // round-robin pointer of VC allocation, modulo 2^16
    std::uint16_t best_claim = kNoClaim;  // within VC allocation: the least distance from that
  };

  struct Port {
    std::uint16_t router = 0;
    std::uint16_t number = 0;
    std::uint16_t sendable = 0;     // the input's VCs that are active, with a flit and a credit
    std::uint16_t first_vc = 0;     // round-robin pointer of the input
    std::uint16_t candidate = 0;    // the input's VC; within switch allocation only
    std::uint16_t free_vcs = 0;     // of the output
    std::uint16_t first_input = 0;  // round-robin pointer of the output
    std::uint16_t requests = 0;     // the inputs that want the output; within switch allocation
  };

  struct Claim {
    Channel input;
    Channel output;
  };

  struct Choice {
    Route route;
    PortId favourite{};
  };

  // The first channel of a port of the same router.
  [[nodiscard]] Channel beside(Channel index, PortId port) const {
    return (port_index(index) - raw(port_of(index)) + raw(port)) << stride_bits_;
  }
  [[nodiscard]] std::size_t slot(Channel input, unsigned place) const {
    return (std::size_t{input} << depth_bits_) + (place & depth_mask_);
  }
  [[nodiscard]] Flit front_flit(Channel input) const {
    return flits_[buffers_[slot(input, inputs_[input].front)]];
  }

  // Around the requests for the switch.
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

  // `condition` is 0 or 1.
  void let_send_if(unsigned condition, Channel index);
  void resume_owner(Channel output);
  void forget_silent_ports();
  [[nodiscard]] bool has_grant_beside_a_head() const;

  // In vc_router_selection.cpp, and out of line to keep deterministic routing fast.
  [[gnu::noinline]] void begin_selections();
  [[nodiscard, gnu::noinline]] Route select_output(Channel index) const;
  [[nodiscard]] VcMask takeable_vcs(const Route& route, Channel output) const;

  // In vc_router_state.cpp.
  void visit_input(Channel index, StateCodec& state);
  void list_work();

  // In vc_router_diagnosis.cpp.
  void add_obstacles(Channel output, VcMask vcs, BlockedVc& blocked) const;

  std::vector<InputChannel> inputs_;
  std::vector<OutputChannel> outputs_;
  std::vector<Port> ports_;
  std::vector<FlitHandle> buffers_;
  FlitPool flits_;

  WorkList<Channel> unrouted_;        // a head is at the front
  WorkList<Channel> unallocated_;     // routed, and not yet through VC allocation
  WorkList<Claim> claims_;            // of this step
  WorkList<unsigned> sending_ports_;  // with a sendable VC
  WorkList<unsigned> wanted_ports_;   // with requests
  WorkList<Departure> departures_;    // of this step
  bool has_progress_ = false;         // in this step, other than a grant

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
  std::vector<std::pair<Channel, Route>> adaptive_routes_;  // of this step
  std::vector<Choice> choices_;  // of each input channel, once one has had any
};

// Stages run last to first, so that a head passes one in each cycle. A stage of zero cycles runs
// before its successor instead.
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
