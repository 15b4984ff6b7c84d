#include "hw/router/deflection/deflection_logic.h"
#include "hw/router/router.h"

namespace nocvp {
namespace {

// The SystemC module around DeflectionLogic. Only a node's injection link has credits.
class DeflectionRouter final : public Router {
 public:
  DeflectionRouter(const sc_core::sc_module_name& name, Fabric& fabric, const RouterSetup& setup,
                   std::uint64_t patience_cycles)
      : Router(name, fabric, setup),
        patience_cycles_(patience_cycles),
        attachments_(setup.topology.attachments),
        router_(setup.id),
        logic_(setup.id, setup.topology, setup.parameters.priority) {}

  [[gnu::flatten]] void receive_flit(PortId port, Flit flit) override {
    const Packet& packet = fabric().packets[flit.packet()];
    if (!logic_.receive(
            port, {flit, packet.created, attachments_[raw(packet.source)].router == router_})) {
      fail("two flits came at once to input", port, Breach::kOverflow);
    }
    if (clock().now() - packet.last_launch > patience_cycles_ && !logic_.serves_node(port)) {
      logic_.mark_overdue(port, packet.id);
    }
    note_arrival(port, flit, clock().now());
  }

  void receive_credit(PortId /*port*/, VcId /*vc*/) override {}

  [[gnu::flatten]] bool step(Cycle now) override {
    signals_changed(now);
    stepped_ = now;
    served_ = logic_.waiting_inputs();
    deflected_ = 0;
    return logic_.step(routes(), [&](const DeflectionLogic::Departure& departure) {
      send(departure.output, departure.flit);
      if (logic_.serves_node(departure.input)) {
        send_credit(departure.input, VcId{0});
        fabric().packets[departure.flit.packet()].last_launch = now;
      }
      note_departure(departure.input, now);
      deflections_ += departure.is_deflected ? 1 : 0;
      deflected_ |= departure.is_deflected ? mask_of(departure.input) : 0;
    });
  }

  [[nodiscard]] unsigned buffered_flits(PortId input, VcId /*vc*/) const override {
    return (logic_.waiting_inputs() & mask_of(input)) != 0 ? 1 : 0;
  }
  [[nodiscard]] std::vector<BlockedVc> blocked_vcs() const override { return {}; }
  [[nodiscard]] bool is_at_rest() const override { return logic_.waiting_inputs() == 0; }
  [[nodiscard]] std::uint64_t deflections() const override { return deflections_; }
  void visit_state(StateCodec& state) override { logic_.visit_state(state); }

 private:
  enum class Shown : std::uint8_t { kIdle, kRouted, kDeflected, kBackRouted };

  void add_port_signals(const std::string& port, std::vector<Signal>& signals) const override {
    static const StateNames states{"deflection", {"idle", "routed", "deflected", "back_routed"}};
    signals.push_back({port, "state", 2, false, &states});
  }

  std::uint64_t* sample_port(PortId port, Cycle now, std::uint64_t* values) const override {
    *values = raw(Shown::kIdle);
    if (buffered_flits(port, VcId{0}) != 0) {
      *values = raw(Shown::kBackRouted);
    } else if (stepped_ == now && (served_ & mask_of(port)) != 0) {
      *values = raw((deflected_ & mask_of(port)) != 0 ? Shown::kDeflected : Shown::kRouted);
    }
    return values + 1;
  }

  std::uint64_t patience_cycles_;
  const std::vector<Attachment>& attachments_;
  NodeId router_;
  std::uint64_t deflections_ = 0;
  // These record what the inputs did in the last step, for the waveform.
  Cycle stepped_ = kNever;
  PortMask served_ = 0;
  PortMask deflected_ = 0;
  DeflectionLogic logic_;
};

std::unique_ptr<RouterKind> describe_deflection_router(const RouterParameters& parameters,
                                                       const Topology& topology) {
  for (std::uint32_t router = 0; router < topology.routers; ++router) {
    const unsigned inputs = count_bits(topology.link_inputs(NodeId{router}));
    const unsigned outputs = count_bits(topology.link_outputs(NodeId{router}));
    if (inputs > outputs) {
      throw Misfit(fmt::format(
          "must pass on every flit at once, and router {} has {} links in and {} out; give each "
          "router as many out as in",
          router, inputs, outputs));
    }
  }
  auto kind = std::make_unique<RouterKind>();
  const std::uint64_t patience_cycles =
      256 + 4ULL * topology.routers * topology.longest_link_cycles();
  kind->make = [patience_cycles](const char* name, Fabric& fabric, const RouterSetup& setup) {
    return std::make_unique<DeflectionRouter>(name, fabric, setup, patience_cycles);
  };
  kind->format = {1, 1, parameters.format.flit_bits, Framing::kLoneFlits};
  kind->node_links = {0, 0, 1};
  kind->timing = {0, 0, 1};
  kind->keys = {"priority"};
  if (topology.is_grid()) {
    kind->default_routing = "yx";
  } else if (topology.default_routing == "up_down") {
    kind->default_routing = "shortest_path";
  }
  kind->no_retransmission =
      "the deflection router cannot hold a flit while a link sends another again; set "
      "links.protection to none, or choose another network.router";
  kind->no_escape_routing = "needs VCs, which the deflection router lacks; use auto";
  return kind;
}

void declare_deflection_keys(KeyDeclarer& keys) {
  keys.choice({"network.priority", "",
               "Order in which the deflection router serves the flits that compete for an output"},
              keys.parameters<RouterParameters>().priority, {"oldest", "fixed"});
}

const bool kDeflectionRegistered =
    RouterRegistry::add("deflection", describe_deflection_router, declare_deflection_keys);

}  // namespace
}  // namespace nocvp
