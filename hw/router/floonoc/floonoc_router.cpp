#include "hw/router/fifo_router.h"

namespace nocvp {
namespace {

// The router of FlooNoC, with a FIFO at each input and, optionally, at each output. Its handshake
// of valid and ready equals credits that take one edge. docs/routers.md gives the rules.
class FlooNocRouter final : public FifoRouter {
 public:
  FlooNocRouter(const sc_core::sc_module_name& name, Fabric& fabric, const RouterSetup& setup)
      : FifoRouter(name, fabric, setup, fabric.format.buffer_flits, 0) {
    if (const unsigned flits = setup.parameters.output_buffer_flits; flits != 0) {
      output_fifos_.assign(kPorts, RingBuffer<Flit>(flits));
    }
  }

  [[gnu::flatten]] bool step(Cycle now) override {
    route_heads(now);
    bool has_moved = false;
    for (const PortId port : members<PortId>(wanted_outputs() | filled_outputs_)) {
      has_moved |= step_output(port, now);
    }
    return has_moved && (has_any_flit() || filled_outputs_ != 0);
  }

  [[nodiscard]] bool is_at_rest() const override {
    return filled_outputs_ == 0 && FifoRouter::is_at_rest();
  }

  void visit_state(StateCodec& state) override {
    FifoRouter::visit_state(state);
    state(filled_outputs_);
    for (unsigned& pointer : pointers_) {
      state(pointer);
    }
    for (RingBuffer<Flit>& fifo : output_fifos_) {
      fifo.visit_state(state, [&](Flit& flit) { state.flit(flit); });
    }
  }

 private:
  // The arbiters number the ports in this order.
  static constexpr std::array kArbiterOrder{kNorth, kEast, kSouth, kWest, kLocal};

  // The winner has the least number XOR the pointer. The pointer then moves to the next candidate,
  // whoever has won.
  static PortId arbitrate(PortMask askers, unsigned& pointer) {
    unsigned candidates = 0;
    unsigned winner = ~0U;
    for (unsigned number = 0; number < kPorts; ++number) {
      if ((askers & mask_of(kArbiterOrder[number])) != 0) {
        candidates |= bit(number);
        winner = (number ^ pointer) < (winner ^ pointer) ? number : winner;
      }
    }
    pointer = round_robin(candidates, pointer + 1);
    return kArbiterOrder[winner];
  }

  [[nodiscard]] bool has_room_without_credit(PortId port) const override {
    return !output_fifos_.empty() && !output_fifos_[raw(port)].full();
  }

  // A full FIFO refuses a flit even on the edge on which it loses one. Returns whether a flit has
  // moved.
  bool step_output(PortId port, Cycle now) {
    Output& state = output(port);
    const bool has_room =
        output_fifos_.empty() ? state.credits != 0 : has_room_without_credit(port);
    const bool leaves = (filled_outputs_ & mask_of(port)) != 0 && state.credits != 0;
    if (leaves) {
      RingBuffer<Flit>& fifo = output_fifos_[raw(port)];
      send_on_credit(port, fifo.pop());
      filled_outputs_ &= fifo.empty() ? ~mask_of(port) : ~PortMask{0};
    }
    if (!state.owner && state.askers != 0) {
      state.owner = arbitrate(state.askers, pointers_[raw(port)]);
    }
    if (!state.owner || !has_room || !has_flit(*state.owner)) {
      return leaves;
    }
    const PortId input = *state.owner;
    const Flit flit = take_flit(input, now);
    if (output_fifos_.empty()) {
      send_on_credit(port, flit);
    } else {
      output_fifos_[raw(port)].push(flit);
      filled_outputs_ |= mask_of(port);
    }
    send_credit(input, VcId{0});
    return true;
  }

  std::vector<RingBuffer<Flit>> output_fifos_;  // empty if the outputs have none
  std::array<unsigned, kPorts> pointers_{};
  PortMask filled_outputs_ = 0;
};

std::unique_ptr<RouterKind> describe_floonoc_router(const RouterParameters& parameters,
                                                    const Topology& topology) {
  const unsigned output_flits = parameters.output_buffer_flits;
  if (parameters.format.buffer_flits < 2) {
    throw Misfit("needs input FIFOs of 2 flits or more; set network.buffer_flits to that");
  }
  if (output_flits == 1) {
    throw Misfit(
        "has output FIFOs of 2 flits or more, or none; set network.output_buffer_flits to 2 or 0");
  }
  std::unique_ptr<RouterKind> kind =
      FifoRouter::describe(parameters, topology, parameters.format.buffer_flits);
  kind->make = RouterKind::factory<FlooNocRouter>();
  kind->timing.router_cycles = output_flits == 0 ? 1 : 2;
  kind->pace = {0, 0, 1, 1, 0, output_flits};
  kind->keys = {"buffer_flits", "output_buffer_flits"};
  kind->no_traffic_to_self = "the floonoc router has no path from a node to itself";
  return kind;
}

const bool kFlooNocRegistered = RouterRegistry::add("floonoc", describe_floonoc_router);

}  // namespace
}  // namespace nocvp
