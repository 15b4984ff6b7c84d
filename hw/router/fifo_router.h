#pragma once

#include <array>
#include <optional>

#include "hw/router/router.h"
#include "hw/state/ring_buffer.h"

namespace nocvp {

// The base of a wormhole router with five ports, a FIFO at each input and no VCs. A packet owns an
// output until its tail has passed, and a derived class arbitrates and moves the flits.
//
// Cycle t is clock edge t. A flit enters a FIFO on the edge on which it leaves its sender, and the
// link hands it over for the next edge.
class FifoRouter : public Router {
 public:
  static constexpr unsigned kPorts = 5;

  // Returns what all such routers have in common. Throws a Misfit unless the topology has the five
  // ports of a mesh.
  static std::unique_ptr<RouterKind> describe(const RouterParameters& parameters,
                                              const Topology& topology, unsigned fifo_flits);

  void receive_flit(PortId port, Flit flit) override;
  void receive_credit(PortId port, VcId vc) final;

  [[nodiscard]] bool takes_flits_early() const final { return true; }
  [[nodiscard]] unsigned buffered_flits(PortId input, VcId /*vc*/) const final {
    return inputs_[raw(input)].fifo.size();
  }
  [[nodiscard]] bool holds_back(PortId input, VcId /*vc*/) const final {
    return inputs_[raw(input)].fifo.full();
  }
  [[nodiscard]] std::vector<BlockedVc> blocked_vcs() const final;
  [[nodiscard]] bool is_at_rest() const override;
  void visit_state(StateCodec& state) override;

 protected:
  struct Output {
    std::optional<PortId> owner;
    PortMask askers = 0;  // the inputs whose oldest packet is bound for it, the owner included
    unsigned credits = 0;
  };

  FifoRouter(const sc_core::sc_module_name& name, Fabric& fabric, const RouterSetup& setup,
             unsigned local_fifo_flits, unsigned credit_cycles);

  // Routes the heads that have come to the front. Call it at the start of a step.
  void route_heads(Cycle now) {
    signals_changed(now);
    for (const PortId port : members<PortId>(filled_ & ~routed_)) {
      route_head(port);
    }
  }
  Output& output(PortId port) { return outputs_[raw(port)]; }
  // Returns the outputs that any input asks for.
  [[nodiscard]] PortMask wanted_outputs() const { return wanted_outputs_; }
  [[nodiscard]] bool has_flit(PortId input) const { return (filled_ & mask_of(input)) != 0; }
  [[nodiscard]] bool has_any_flit() const { return filled_ != 0; }

  // Takes the oldest flit of an input that owns an output. A tail leaves that output with no owner.
  // The caller returns the credit.
  Flit take_flit(PortId port, Cycle now) {
    Input& input = inputs_[raw(port)];
    const Flit flit = input.fifo.pop();
    filled_ &= input.fifo.empty() ? ~mask_of(port) : ~PortMask{0};
    if (flit.is_tail()) {
      Output& left = output(input.output);
      left.owner.reset();
      left.askers &= ~mask_of(port);
      wanted_outputs_ &= left.askers == 0 ? ~mask_of(input.output) : ~PortMask{0};
      routed_ &= ~mask_of(port);
    }
    note_departure(port, now);
    return flit;
  }
  void send_on_credit(PortId port, Flit flit) {
    --output(port).credits;
    send(port, flit);
  }

  // Returns whether an output can take a flit from the switch without a further credit.
  [[nodiscard]] virtual bool has_room_without_credit(PortId /*output*/) const { return false; }

 private:
  struct Input {
    RingBuffer<Flit> fifo;
    PortId output{};  // valid while the input is in routed_
  };

  void route_head(PortId port);
  void ask(PortId input);
  [[nodiscard]] unsigned most_buffered_flits(PortId input) const final;
  void add_port_signals(const std::string& port, std::vector<Signal>& signals) const final;
  std::uint64_t* sample_port(PortId port, Cycle now, std::uint64_t* values) const final;

  std::vector<Input> inputs_;
  std::array<Output, kPorts> outputs_;
  RandomStream random_;
  unsigned local_fifo_flits_;
  PortMask filled_ = 0;
  PortMask routed_ = 0;
  PortMask wanted_outputs_ = 0;
};

}  // namespace nocvp
