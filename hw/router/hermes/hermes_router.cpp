#include "hw/router/hermes/hermes_logic.h"
#include "hw/router/router.h"

namespace nocvp {
namespace {

// The SystemC module around HermesLogic. Cycle t is clock edge t. A flit enters a FIFO on the edge
// on which it leaves its sender, and the link hands it over for the next edge.
class HermesRouter final : public Router {
 public:
  HermesRouter(const sc_core::sc_module_name& name, Fabric& fabric, const RouterSetup& setup)
      : Router(name, fabric, setup),
        logic_(setup.topology.ports(), fabric.format.buffer_flits, setup.random()) {}

  void receive_flit(PortId port, Flit flit) override {
    if (!logic_.receive_flit(port, flit)) {
      fail("a flit came to the full FIFO of input", port, Breach::kOverflow);
    }
    note_arrival(port, flit, clock().now() - 1);
  }

  void receive_credit(PortId port, VcId vc) override {
    if (logic_.receive_credit(port)) {
      wake();
    }
    note_credit(port, vc);
  }

  [[gnu::flatten]] bool step(Cycle now) override {
    logic_.skip(now - std::exchange(next_step_, now + 1));
    signals_changed(now);
    sent_ = 0;
    return logic_.step(routes(), [&](const HermesLogic::Departure& departure) {
      send(departure.output, departure.flit);
      send_credit(departure.input, VcId{0});
      note_departure(departure.input, now);
      sent_ |= mask_of(departure.input);
    });
  }

  [[nodiscard]] bool takes_flits_early() const override { return true; }
  [[nodiscard]] unsigned buffered_flits(PortId input, VcId /*vc*/) const override {
    return logic_.buffered_flits(input);
  }
  [[nodiscard]] std::vector<BlockedVc> blocked_vcs() const override { return logic_.blocked_vcs(); }
  [[nodiscard]] bool is_at_rest() const override { return logic_.is_at_rest(); }
  void visit_state(StateCodec& state) override {
    if (!state.is_loading()) {
      logic_.skip(state.now + 1 - next_step_);
    }
    next_step_ = state.now + 1;
    logic_.visit_state(state);
  }

 private:
  // The waveform shows the values of HermesLogic::State, but splits kOpen into these three.
  enum class Shown : std::uint8_t {
    kSend = raw(HermesLogic::State::kOpen),
    kWaitCredit,
    kWaitFlit
  };

  void add_port_signals(const std::string& port, std::vector<Signal>& signals) const override {
    static const StateNames states{
        "hermes", {"idle", "recover", "request", "granted", "send", "wait_credit", "wait_flit"}};
    signals.push_back({port, "state", 3, false, &states});
  }

  std::uint64_t* sample_port(PortId port, Cycle now, std::uint64_t* values) const override {
    *values = raw(logic_.state(port));
    if (next_step_ == now + 1 && (sent_ & mask_of(port)) != 0) {
      *values = raw(Shown::kSend);
    } else if (logic_.state(port) == HermesLogic::State::kOpen) {
      *values = raw(logic_.buffered_flits(port) == 0 ? Shown::kWaitFlit : Shown::kWaitCredit);
    }
    return values + 1;
  }

  HermesLogic logic_;
  Cycle next_step_{};
  PortMask sent_ = 0;  // the inputs that a flit left in the last step
};

std::unique_ptr<RouterKind> describe_hermes_router(const RouterParameters& parameters,
                                                   const Topology& topology) {
  if (parameters.format.flit_bits != 32) {
    throw Misfit("has flits of 32 bits; set network.flit_bits to that");
  }
  if (parameters.format.buffer_flits < 3) {
    throw Misfit("needs FIFOs of 3 flits or more; set network.buffer_flits to 4, 8 or 16");
  }
  constexpr unsigned kAddressSide = 256;
  const Grid& grid = topology.grid;
  const bool has_addresses =
      grid.width <= kAddressSide && grid.nodes() / grid.width <= kAddressSide;
  auto kind = std::make_unique<RouterKind>();
  kind->make = RouterKind::factory<HermesRouter>();
  kind->format = {1, parameters.format.buffer_flits - 1, 32, Framing::kSizedWorm,
                  has_addresses ? grid.width : kAddressSide};
  kind->node_links = {0, 1, 0};
  kind->timing = {0, HermesLogic::kHeaderCycles, 0};
  // A refused header tries again every third cycle, so the 3 idle cycles between two packets at an
  // output become 4 on average.
  kind->pace = {7, 4, 1, 1, HermesLogic::kHeaderCycles};
  kind->keys = {"buffer_flits"};
  kind->name_with_rtl = "hermes";
  // The router has no VCs for a dateline, so a torus needs up*/down* routing.
  kind->default_routing =
      topology.lattice && topology.lattice->rows == Lattice::Rows::kRing ? "up_down" : "";
  kind->no_traffic_to_self = "the hermes router has no path from a node to itself";
  return kind;
}

const bool kHermesRegistered = RouterRegistry::add("hermes", describe_hermes_router);

}  // namespace
}  // namespace nocvp
