#include "hw/router/fifo_router.h"

namespace nocvp {

std::unique_ptr<RouterKind> FifoRouter::describe(const RouterParameters& parameters,
                                                 const Topology& topology, unsigned fifo_flits) {
  if (topology.ports() != kPorts || !topology.lattice ||
      topology.port_names[raw(kLocal)] != "local") {
    throw Misfit(
        "has the five ports of a flat mesh or torus with one node on each router; use such a "
        "network, or the vc router");
  }
  auto kind = std::make_unique<RouterKind>();
  kind->format = {1, fifo_flits, parameters.format.flit_bits};
  kind->node_links = {0, 1, 0};
  kind->timing = {0, 1, 0};
  // The router has no VCs for a dateline, so a torus needs up*/down* routing.
  kind->default_routing = topology.lattice->rows == Lattice::Rows::kRing ? "up_down" : "";
  return kind;
}

FifoRouter::FifoRouter(const sc_core::sc_module_name& name, Fabric& fabric,
                       const RouterSetup& setup, unsigned local_fifo_flits, unsigned credit_cycles)
    : Router(name, fabric, setup, 0, credit_cycles),
      random_(setup.random()),
      local_fifo_flits_(local_fifo_flits) {
  for (const PortId port : members<PortId>(low_bits(kPorts))) {
    inputs_.push_back({RingBuffer<Flit>(most_buffered_flits(port))});
    output(port).credits = fabric.format.buffer_flits;
  }
}

unsigned FifoRouter::most_buffered_flits(PortId input) const {
  return input == kLocal ? local_fifo_flits_ : fabric().format.buffer_flits;
}

void FifoRouter::receive_flit(PortId port, Flit flit) {
  RingBuffer<Flit>& fifo = inputs_[raw(port)].fifo;
  if (fifo.full()) {
    fail("a flit came to the full FIFO of input", port, Breach::kOverflow);
  }
  fifo.push(flit);
  filled_ |= mask_of(port);
  note_arrival(port, flit, clock().now() - 1);
}

void FifoRouter::receive_credit(PortId port, VcId vc) {
  if (output(port).credits++ == 0) {
    wake();
  }
  note_credit(port, vc);
}

// Where a route has several outputs, the head takes one at random and keeps to it.
void FifoRouter::route_head(PortId port) {
  Input& input = inputs_[raw(port)];
  input.output =
      draw_member<PortId>(routes()(port, input.fifo.front()).required_outputs(), random_);
  routed_ |= mask_of(port);
  ask(port);
}

void FifoRouter::ask(PortId input) {
  const PortId wanted = inputs_[raw(input)].output;
  output(wanted).askers |= mask_of(input);
  wanted_outputs_ |= mask_of(wanted);
}

std::vector<BlockedVc> FifoRouter::blocked_vcs() const {
  std::vector<BlockedVc> blocked;
  for (const PortId port : members<PortId>(routed_)) {
    const Input& input = inputs_[raw(port)];
    const Output& wanted = outputs_[raw(input.output)];
    BlockedVc waiter{port, VcId{0}, std::nullopt, input.output, std::nullopt, {}, {}};
    if (!input.fifo.empty()) {
      waiter.packet = input.fifo.front().packet();
    }
    if (wanted.owner && wanted.owner != port) {
      waiter.holders.emplace_back(*wanted.owner, VcId{0});
      blocked.push_back(waiter);
    } else if (wanted.credits == 0 && !has_room_without_credit(input.output)) {
      waiter.output_vc = VcId{0};
      blocked.push_back(waiter);
    }
  }
  return blocked;
}

bool FifoRouter::is_at_rest() const {
  return (filled_ | routed_) == 0 &&
         std::all_of(outputs_.begin(), outputs_.end(), [&](const Output& each) {
           return each.credits == fabric().format.buffer_flits;
         });
}

void FifoRouter::visit_state(StateCodec& state) {
  const unsigned slots = fabric().format.buffer_flits;
  state(filled_, routed_);
  wanted_outputs_ = 0;
  for (Output& each : outputs_) {
    each.credits = slots ^ state.number(slots ^ each.credits);
    const unsigned owner = state.number(each.owner ? raw(*each.owner) + 1 : 0);
    each.owner = owner == 0 ? std::nullopt : std::optional(static_cast<PortId>(owner - 1));
    each.askers = 0;
  }
  for (const PortId port : members<PortId>(low_bits(kPorts))) {
    Input& input = inputs_[raw(port)];
    input.fifo.visit_state(state, [&](Flit& flit) { state.flit(flit); });
    if ((routed_ & mask_of(port)) != 0) {
      state(input.output);
      ask(port);
    }
  }
}

void FifoRouter::add_port_signals(const std::string& port, std::vector<Signal>& signals) const {
  static const StateNames states{"fifo_input", {"idle", "request", "own"}};
  signals.push_back({port, "state", 2, false, &states});
}

std::uint64_t* FifoRouter::sample_port(PortId port, Cycle /*now*/, std::uint64_t* values) const {
  const bool owns = outputs_[raw(inputs_[raw(port)].output)].owner == port;
  *values = (routed_ & mask_of(port)) == 0 ? 0 : 1 + one_if(owns);
  return values + 1;
}

}  // namespace nocvp
