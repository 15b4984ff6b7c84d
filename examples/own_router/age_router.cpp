// A wormhole router with one virtual channel and credits. Each output goes to the oldest packet
// that asks for it. A flit that finds its buffer empty and its output idle can bypass the buffer.

#include <deque>
#include <optional>
#include <vector>

#include "platform/nocvp.h"

namespace {

using namespace nocvp;

// A buffered flit takes one cycle to be written and one to be read. Every flit then takes one in
// the crossbar.
constexpr unsigned kBufferCycles = 2;
constexpr unsigned kCrossbarCycles = 1;

struct AgeParameters {
  bool bypass = true;
};

void declare_age_keys(KeyDeclarer& keys) {
  keys.flag({"age.bypass", "", "Lets a flit skip the age router's buffer if nothing is in its way"},
            keys.parameters<AgeParameters>().bypass);
}

const DeclaredStatistic kBypassed{StatisticKind::kCounter, "bypassed_flits", "flits",
                                  "Flits that skipped a buffer"};

class AgeRouter final : public Router {
 public:
  AgeRouter(const sc_core::sc_module_name& name, Fabric& fabric, const RouterSetup& setup)
      : Router(name, fabric, setup, kCrossbarCycles),
        has_bypass_(setup.parameters.own<AgeParameters>().bypass),
        bypassed_(fabric.statistics[kBypassed]),
        bypassing_(add_signal({"", "bypassing", port_count()})),
        inputs_(port_count()),
        outputs_(port_count(), {fabric.format.buffer_flits, std::nullopt}) {}

  // Flits and credits come at the start of a cycle. Each must wake the router, or it sleeps on.
  void receive_flit(PortId port, Flit flit) override {
    inputs_[raw(port)].buffer.push_back({flit, clock().now()});
    note_arrival(port, flit, clock().now());
  }
  void receive_credit(PortId port, VcId vc) override {
    ++outputs_[raw(port)].credits;
    note_credit(port, vc);
    wake();
  }

  // The router steps again while it holds flits, and once more to end the signal's pulse.
  bool step(Cycle now) override {
    bypassing_.set(0);
    compute_routes();
    for (std::uint16_t output = 0; output < port_count(); ++output) {
      if (const std::optional<PortId> winner = arbitrate(PortId{output}, now)) {
        traverse_switch(*winner, PortId{output}, now);
      }
    }
    return bypassing_.value() != 0 ||
           std::any_of(inputs_.begin(), inputs_.end(),
                       [](const Input& input) { return !input.buffer.empty(); });
  }

  [[nodiscard]] unsigned buffered_flits(PortId input, VcId /*vc*/) const override {
    return inputs_[raw(input)].buffer.size();
  }

  // With this, a run can name the buffers of a deadlock.
  [[nodiscard]] std::vector<BlockedVc> blocked_vcs() const override {
    std::vector<BlockedVc> blocked;
    for (std::uint16_t port = 0; port < port_count(); ++port) {
      const Input& input = inputs_[port];
      if (input.buffer.empty() || !input.route) {
        continue;
      }
      const Output& output = outputs_[raw(*input.route)];
      BlockedVc waiting{PortId{port}, {}, input.buffer.front().flit.packet(), *input.route, {},
                        {},           {}};
      if (output.holder && output.holder != PortId{port}) {
        waiting.holders.emplace_back(*output.holder, VcId{0});
        blocked.push_back(waiting);
      } else if (output.credits == 0) {
        waiting.output_vc = VcId{0};
        blocked.push_back(waiting);
      }
    }
    return blocked;
  }

  [[nodiscard]] bool is_at_rest() const override {
    return std::all_of(outputs_.begin(), outputs_.end(), [&](const Output& output) {
      return !output.holder && output.credits == fabric().format.buffer_flits;
    });
  }

 private:
  struct BufferedFlit {
    Flit flit;
    Cycle arrival;
  };
  struct Input {
    std::deque<BufferedFlit> buffer;
    std::optional<PortId> route;  // of the packet at the front, until its tail has left
  };
  struct Output {
    unsigned credits;
    std::optional<PortId> holder;  // the input whose packet is passing, from its head to its tail
  };

  // Of the outputs that the routing algorithm allows, this router takes the first.
  void compute_routes() {
    for (std::uint16_t port = 0; port < port_count(); ++port) {
      Input& input = inputs_[port];
      if (!input.route && !input.buffer.empty()) {
        input.route = routes()(PortId{port}, input.buffer.front().flit).first_output();
      }
    }
  }

  // A buffered flit beats one that would bypass. Then the oldest packet wins, and of equally old
  // ones that of the lowest input.
  [[nodiscard]] std::optional<PortId> arbitrate(PortId port, Cycle now) const {
    const Output& output = outputs_[raw(port)];
    std::optional<PortId> winner;
    std::pair<bool, Cycle> best{true, kNever};
    for (std::uint16_t index = 0; index < port_count() && output.credits != 0; ++index) {
      const Input& input = inputs_[index];
      if (input.buffer.empty() || input.route != port ||
          output.holder.value_or(PortId{index}) != PortId{index}) {
        continue;
      }
      const auto& [flit, arrival] = input.buffer.front();
      const bool would_bypass = has_bypass_ && arrival == now;
      const std::pair rank{would_bypass, fabric().packets[flit.packet()].created};
      if ((would_bypass || now >= arrival + kBufferCycles) && rank < best) {
        best = rank;
        winner = PortId{index};
      }
    }
    return winner;
  }

  void traverse_switch(PortId from, PortId to, Cycle now) {
    Input& input = inputs_[raw(from)];
    Output& output = outputs_[raw(to)];
    const auto [flit, arrival] = input.buffer.front();
    input.buffer.pop_front();
    --output.credits;
    output.holder = from;
    if (flit.is_tail()) {
      output.holder.reset();
      input.route.reset();
    }
    if (arrival == now) {
      bypassed_.add();
      bypassing_.set(bypassing_.value() | mask_of(from));
    }
    send(to, flit);
    send_credit(from, VcId{0});
    note_departure(from, now);
  }

  bool has_bypass_;
  StatisticSamples& bypassed_;
  TracedSignal& bypassing_;  // a bit for each input
  std::vector<Input> inputs_;
  std::vector<Output> outputs_;
};

// The rest of nocvp knows a router only by its kind.
std::unique_ptr<RouterKind> describe_age_router(const RouterParameters& parameters,
                                                const Topology& topology) {
  auto kind = std::make_unique<RouterKind>();
  kind->make = RouterKind::factory<AgeRouter>();
  kind->format = {1, parameters.format.buffer_flits, parameters.format.flit_bits};
  kind->keys = {"buffer_flits"};
  kind->timing.router_cycles = parameters.own<AgeParameters>().bypass ? 0 : kBufferCycles;
  kind->timing.link_cycles = kCrossbarCycles + 1;
  kind->default_routing = topology.shape == NetworkGraph::Shape::kTorus ? "up_down" : "";
  kind->no_escape_routing = "needs VCs, which the age router lacks; use auto";
  return kind;
}

const bool kAgeRouterRegistered = RouterRegistry::add("age", describe_age_router, declare_age_keys);

}  // namespace
