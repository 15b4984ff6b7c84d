#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <systemc>
#include <vector>

#include "hw/kernel/channel.h"
#include "hw/kernel/fabric.h"
#include "hw/kernel/signals.h"
#include "hw/router/blocked_vc.h"
#include "hw/router/port_taps.h"
#include "hw/router/router_kind.h"
#include "hw/routing/route_computer.h"

namespace nocvp {

class VcRouterBank;

// State that all routers of a kind share, so that they can step together.
class RouterGroup {
 public:
  virtual ~RouterGroup() = default;
  // Brings Packet::routers up to date, if the group lets it lag.
  virtual void update_packet_records() {}
};

// A chip's place for a group. The first router that wants one makes it.
struct RouterGroupSlot {
  const RouterParameters& parameters;  // that the chip gives to each of its routers
  unsigned threads = 1;                // that the group may use
  std::unique_ptr<RouterGroup> group{};
};

// The references must outlive the router.
struct RouterSetup {
  NodeId id;
  const Topology& topology;
  const Routing& routing;
  const RouterParameters& parameters;
  std::uint64_t seed = 1;
  VcRouterBank* bank = nullptr;           // that a vc router joins, in place of the slot's
  RouterGroupSlot* group_slot = nullptr;  // null if each router must step by itself

  // For the router's choices among routes.
  [[nodiscard]] RandomStream random() const { return {seed, "selection", raw(id)}; }
};

// What every kind of router has: its ports, its counters, and its part in traces and waveforms. A
// derived class joins these to its logic.
class Router : public sc_core::sc_module,
               public SignalSource,
               public Clocked,
               public FlitSink,
               public CreditSink {
 public:
  sc_core::sc_vector<FlitInput> inputs;
  sc_core::sc_vector<FlitOutput> outputs;

  // The flits in an input's buffers at the end of each cycle before `end`, summed. `end` is at
  // least the cycle after the last one stepped.
  [[nodiscard]] std::uint64_t buffered_flit_cycles(PortId input, Cycle end) const;

  // Whether a flit is in its buffer from the cycle before the link hands it over. The sum above
  // has that cycle only once the flit has come.
  [[nodiscard]] virtual bool takes_flits_early() const { return false; }

  [[nodiscard]] virtual unsigned buffered_flits(PortId input, VcId vc) const = 0;
  // Whether the sender can send no more on this VC until a flit leaves its buffer.
  [[nodiscard]] virtual bool holds_back(PortId input, VcId vc) const {
    return buffered_flits(input, vc) == fabric_.format.buffer_flits;
  }
  [[nodiscard]] virtual std::vector<BlockedVc> blocked_vcs() const = 0;
  // Whether it holds no flit and no VC, and has all its credits.
  [[nodiscard]] virtual bool is_at_rest() const = 0;
  // The flits that it has sent elsewhere than their routes led.
  [[nodiscard]] virtual std::uint64_t deflections() const { return 0; }

  // For `nocvp verify`, which refuses a router without it. The router is stepped only when it is
  // due, so what it saves must be its state at the end of cycle `state.now`.
  virtual void visit_state(StateCodec& state);

  [[nodiscard]] NodeId id() const { return id_; }
  [[nodiscard]] std::uint16_t port_count() const { return inputs.size(); }

  [[nodiscard]] std::vector<Signal> signals() const final;
  void sample(Cycle now, std::uint64_t* values) const final;
  void watch(Listener<Cycle>& watcher, CycleRange window) final;

 protected:
  // A flit is on its link `output_cycles` after send(), and a credit `credit_cycles` after
  // send_credit().
  Router(const sc_core::sc_module_name& name, Fabric& fabric, const RouterSetup& setup,
         unsigned output_cycles = 0, unsigned credit_cycles = 0);

  [[nodiscard]] Fabric& fabric() const { return fabric_; }
  [[nodiscard]] const RouteComputer& routes() const { return routes_; }

  // For each flit that comes, with the cycle from which it counts as being here. It wakes the
  // router.
  void note_arrival(PortId input, Flit flit, Cycle entered) {
    wiring_[raw(input)].residence_balance -= raw(entered);
    record_arrival(input, flit, entered);
    wake();
  }
  // Only the part of that which concerns packets and waveforms.
  void record_arrival(PortId input, Flit flit, Cycle entered) {
    fabric_.packets[flit.packet()].enter_router(flit, entered);
    if (taps_ != nullptr) {
      report_arrival(input, flit);
    }
  }
  // For each flit that leaves an input's buffer.
  void note_departure(PortId input, Cycle now) {
    wiring_[raw(input)].residence_balance += raw(now);
  }
  void note_credit(PortId output, VcId vc) {
    if (taps_ != nullptr) {
      report_credit(output, vc);
    }
  }

  void send(PortId output, Flit flit) {
    LinkEntry* const link = wiring_[raw(output)].output;
    if (link == nullptr) {
      fail("the routing algorithm chose the unconnected output", output);
    }
    if (taps_ != nullptr || fabric_.probes.flit.watched()) {
      report_departure(output, flit);
    }
    link->send(flit);
  }
  void send_credit(PortId input, VcId vc) {
    wiring_[raw(input)].input->return_credit(vc);
    if (taps_ != nullptr) {
      taps_[raw(input)].credit_left(clock().now(), vc);
    }
  }

  [[nodiscard]] virtual std::uint64_t residence_balance(PortId input) const {
    return wiring_[raw(input)].residence_balance;
  }

  [[nodiscard]] bool is_shown() const { return taps_ != nullptr; }
  // Declares a signal of this router. Call it in the constructor, and keep the reference.
  TracedSignal& add_signal(Signal signal) {
    return fabric_.signals.add(SignalScope::router(id_), std::move(signal));
  }
  // These two add signals to each port that cost nothing unless a waveform samples them. A sample
  // returns the end of what it wrote.
  virtual void add_port_signals(const std::string& /*port*/,
                                std::vector<Signal>& /*signals*/) const {}
  virtual std::uint64_t* sample_port(PortId /*port*/, Cycle /*now*/, std::uint64_t* values) const {
    return values;
  }

  [[noreturn, gnu::noinline]] void fail(const char* what, PortId port,
                                        Breach breach = Breach::kOrder) const;

 private:
  // The links behind a port, looked up once.
  struct Wiring {
    LinkExit* input = nullptr;
    LinkEntry* output = nullptr;
    // The cycles in which flits left this input, less those in which flits came, modulo 2^64.
    std::uint64_t residence_balance = 0;

    [[nodiscard]] bool is_connected() const { return input != nullptr || output != nullptr; }
  };

  void end_of_elaboration() final;
  [[nodiscard]] unsigned occupancy(PortId input) const;

  // Out of line, to keep the unwatched path short.
  [[gnu::noinline, gnu::cold]] void report_arrival(PortId input, Flit flit);
  [[gnu::noinline, gnu::cold]] void report_credit(PortId output, VcId vc);
  [[gnu::noinline, gnu::cold]] void report_departure(PortId output, Flit flit);

  Fabric& fabric_;
  PortTaps* taps_ = nullptr;  // tap_storage_, once watched
  RouteComputer routes_;
  std::vector<Wiring> wiring_;
  const std::vector<std::string>& port_names_;
  std::vector<PortTaps> tap_storage_;
  NodeId id_;
  unsigned output_cycles_;
  unsigned credit_cycles_;
};

}  // namespace nocvp
