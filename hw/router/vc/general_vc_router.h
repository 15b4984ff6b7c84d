#pragma once

#include <deque>
#include <memory>
#include <vector>

#include "hw/allocator/allocator.h"
#include "hw/router/router.h"
#include "hw/router/vc/router_queues.h"
#include "hw/router/vc/vc_router_options.h"
#include "hw/router/vc/vc_signals.h"
#include "hw/state/credit_counter.h"

namespace nocvp {

// The vc router in its plain form, with all its options. VcRouterLogic explains the four stages RC,
// VA, SA and ST. It is the fast form of this router with the default options, and a test holds the
// two equal.
//
// Each stage works through a list of the input VCs that have reached it. A VC's index is
// port * vcs + VC.
class GeneralVcRouter final : public Router, Congestion {
 public:
  GeneralVcRouter(const sc_core::sc_module_name& name, Fabric& fabric, const RouterSetup& setup);

  void receive_flit(PortId port, Flit flit) override;
  void receive_credit(PortId port, VcId vc) override;
  bool step(Cycle now) override;

  [[nodiscard]] unsigned buffered_flits(PortId input, VcId vc) const override {
    return inputs_[index_of(input, raw(vc))].buffer.flits;
  }
  // These four are in general_vc_router_state.cpp.
  [[nodiscard]] bool holds_back(PortId input, VcId vc) const override;
  [[nodiscard]] std::vector<BlockedVc> blocked_vcs() const override;
  [[nodiscard]] bool is_at_rest() const override;
  void visit_state(StateCodec& state) override;

 private:
  // An input VC goes through these in their order, once for each packet.
  enum class Stage : std::uint8_t {
    kIdle,          // the buffer is empty, or its head waits for RC
    kRouting,       // the head is in RC
    kVcAllocation,  // the head asks for an output VC in each step
    kGranted,       // the head has one, and waits out the rest of VA
    kActive,        // the packet's flits compete in SA
  };

  struct InputVc {
    FlitSlots::Buffer buffer;
    PortId port{};
    std::uint8_t vc = 0;
    Stage stage = Stage::kIdle;
    PortId output{};  // the output that the packet has, or else the one that it favours
    std::uint8_t output_vc = 0;
    std::uint8_t first_output_vc = 0;  // the round-robin pointer over the VCs of an output
    std::uint16_t switch_input = 0;
    std::uint8_t switch_lane = 0;  // which of an output's switch outputs this input can reach
    bool holds_switch = false;
    Route route;
    Cycle stage_end{};  // the last cycle of RC or VA
  };

  struct Output {
    CreditCounter credits;
    unsigned flit_cycles = 1;
    Cycle free{};  // the first cycle in which a narrow link can take another flit
  };

  struct SwitchInput {
    std::uint16_t first_vc = 0;      // the round-robin pointer over its VCs
    std::uint16_t last_request = 0;  // one more than the index of its latest request, or 0
  };

  struct CrossingFlit {
    Flit flit;
    PortId output;
    Cycle end;  // its last cycle in the switch, or kNever until it has begun to cross
  };

  struct ArrivedCredit {
    Cycle usable;
    PortId port;
    VcId vc;
  };

  // The last cycles in which an input VC got its output VC and won the switch, for the waveform.
  struct ShownVc {
    Cycle activated = kNever;
    Cycle switched = kNever;
  };

  using VcList = WorkList<std::uint16_t>;

  [[nodiscard]] unsigned index_of(PortId port, unsigned vc) const { return raw(port) * vcs_ + vc; }
  [[nodiscard]] unsigned switch_output(const InputVc& input, PortId output) const {
    return raw(output) * options_.output_speedup + input.switch_lane;
  }
  [[nodiscard]] bool can_send(const InputVc& input, Cycle now) const {
    const Output& output = outputs_[raw(input.output)];
    return output.credits.has_credit(input.output_vc) && output.free <= now;
  }
  [[nodiscard]] std::uint64_t priority_of(const InputVc& input, Cycle now) const;
  [[nodiscard]] unsigned used_credits(PortId output) const override {
    return outputs_[raw(output)].credits.used_credits();
  }
  [[nodiscard]] unsigned credits_per_port() const override { return fabric().format.port_flits(); }

  // These are in general_vc_router.cpp.
  void step_pipeline(Cycle now);
  void compute_routes(Cycle now);
  void finish_route(InputVc& input);
  void traverse_switch(unsigned index, Cycle now);
  void advance_crossing_flits(Cycle now);
  void queue_credits();
  [[nodiscard]] bool has_work(Cycle now) const;

  // These are in general_vc_router_allocation.cpp.
  [[nodiscard]] Route select_output(const InputVc& input) const;
  [[nodiscard]] Route fallback_of(const InputVc& input) const;
  void allocate_vcs(Cycle now);
  void serve_switch_holders(Cycle now);
  void request_switch(Cycle now);
  void request_speculatively(unsigned index, Cycle now);
  void add_switch_request(unsigned index, PortId output, std::uint64_t priority);
  void allocate_switch();

  // These are in general_vc_router_state.cpp.
  void add_obstacles(PortId output, VcMask vcs, BlockedVc& blocked) const;
  void visit_input(InputVc& input, StateCodec& state);
  void list_work();
  void add_port_signals(const std::string& port, std::vector<Signal>& signals) const override;
  std::uint64_t* sample_port(PortId port, Cycle now, std::uint64_t* values) const override;
  [[nodiscard]] ShownVcState shown_state(unsigned index, Cycle now) const;

  const VcRouterOptions options_;
  const StageDelays delays_;
  const unsigned vcs_;
  const Selection selection_;
  const bool has_output_queues_;
  const bool has_priorities_;
  const bool has_fallback_;
  bool has_progress_ = false;  // whether this cycle has changed anything
  Cycle links_busy_until_{};

  std::vector<InputVc> inputs_;
  std::vector<Output> outputs_;
  std::vector<SwitchInput> switch_inputs_;
  FlitSlots slots_;

  VcList unrouted_;
  VcList routing_;
  VcList allocating_;
  VcList granted_;
  VcList sending_;  // the active VCs that have a flit
  VcList winners_;  // the VCs that cross the switch in this step

  std::unique_ptr<Allocator> vc_allocator_;
  std::unique_ptr<Allocator> switch_allocator_;
  AllocationRequests vc_requests_;
  AllocationRequests switch_requests_;
  AllocationRequests grants_;
  std::vector<std::uint16_t>
      earlier_requests_;  // for each switch request, as last_request before it
  // These hold the last step in which a packet held each input and each output of the switch.
  std::vector<std::uint64_t> held_inputs_;
  std::vector<std::uint64_t> held_outputs_;
  std::uint64_t steps_ = 0;

  std::deque<CrossingFlit> crossing_;
  PortQueues<Flit> output_queues_;
  // With internal speed-up, the credits of each step form a set, and a link carries a set a cycle.
  std::vector<VcMask> freed_vcs_;
  PortQueues<VcMask> credit_queues_;
  std::deque<ArrivedCredit> arrived_credits_;

  RandomStream random_;
  std::vector<ShownVc> shown_;  // empty unless a waveform shows the router
};

}  // namespace nocvp
