#include "hw/router/fifo_router.h"

namespace nocvp {
namespace {

// The dynamic node of OpenPiton's mesh. docs/routers.md gives the rules.
class OpenPitonRouter final : public FifoRouter {
 public:
  static constexpr unsigned kLinkFifoFlits = 4;

  // A credit passes a register, so its sender can use it two edges after the flit has left.
  OpenPitonRouter(const sc_core::sc_module_name& name, Fabric& fabric, const RouterSetup& setup)
      : FifoRouter(name, fabric, setup, kLocalFifoFlits, 1) {}

  void receive_flit(PortId port, Flit flit) override {
    FifoRouter::receive_flit(port, flit);
    owed_credits_ += port == kLocal ? 1 : 0;
  }

  [[gnu::flatten]] bool step(Cycle now) override {
    route_heads(now);
    bool has_changed = false;
    for (const PortId port : members<PortId>(wanted_outputs())) {
      has_changed |= step_output(port, now);
    }
    return_local_credit();
    return has_changed && has_any_flit();
  }

  void visit_state(StateCodec& state) override {
    FifoRouter::visit_state(state);
    state(owed_credits_);
  }

 private:
  static constexpr unsigned kLocalFifoFlits = 16;

  // Each output serves its inputs round a ring that begins with its favoured one. The rows are in
  // the order of our ports. OpenPiton's north is the direction that we call south.
  using Ring = std::array<PortId, kPorts>;
  static constexpr std::array<Ring, kPorts> kRings{{{kWest, kLocal, kSouth, kNorth, kEast},
                                                    {kEast, kNorth, kLocal, kSouth, kWest},
                                                    {kSouth, kEast, kWest, kLocal, kNorth},
                                                    {kNorth, kWest, kLocal, kEast, kSouth},
                                                    {kNorth, kWest, kSouth, kEast, kLocal}}};

  // Returns the first input that asks, from the place after `last` round to `last` itself.
  static std::optional<PortId> next_asker(const Ring& ring, PortId last, PortMask askers) {
    const std::size_t place = std::find(ring.begin(), ring.end(), last) - ring.begin();
    for (unsigned offset = 1; askers != 0 && offset <= kPorts; ++offset) {
      if (const PortId input = ring[(place + offset) % kPorts]; (askers & mask_of(input)) != 0) {
        return input;
      }
    }
    return std::nullopt;
  }

  // Only the favoured input can use a free output on the edge on which it wins it. Returns whether
  // anything has changed.
  bool step_output(PortId port, Cycle now) {
    Output& state = output(port);
    const Ring& ring = kRings[raw(port)];
    if (!state.owner && ((state.askers & mask_of(ring.front())) == 0 || state.credits == 0)) {
      state.owner = next_asker(ring, ring.front(), state.askers);
      return true;
    }
    const PortId input = state.owner.value_or(ring.front());
    state.owner = input;
    if (state.credits == 0 || !has_flit(input)) {
      return false;
    }
    const Flit flit = take_flit(input, now);
    send_on_credit(port, flit);
    if (input != kLocal) {
      send_credit(input, VcId{0});
    }
    if (flit.is_tail()) {
      state.owner = next_asker(ring, input, state.askers);
    }
    return true;
  }

  // Every sender starts with the credits of a link's FIFO. The node gets each back at once, for as
  // long as its longer FIFO has a slot that no credit stands for yet.
  void return_local_credit() {
    const unsigned promised = buffered_flits(kLocal, VcId{0}) + kLinkFifoFlits - owed_credits_;
    if (owed_credits_ != 0 && promised < kLocalFifoFlits) {
      --owed_credits_;
      send_credit(kLocal, VcId{0});
    }
  }

  unsigned owed_credits_ = 0;
};

std::unique_ptr<RouterKind> describe_openpiton_router(const RouterParameters& parameters,
                                                      const Topology& topology) {
  std::unique_ptr<RouterKind> kind =
      FifoRouter::describe(parameters, topology, OpenPitonRouter::kLinkFifoFlits);
  kind->make = RouterKind::factory<OpenPitonRouter>();
  kind->no_interface_level = "its time depends on the turn that a packet takes; use the flit level";
  return kind;
}

const bool kOpenPitonRegistered = RouterRegistry::add("openpiton", describe_openpiton_router);

}  // namespace
}  // namespace nocvp
