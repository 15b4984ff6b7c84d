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

// The place where a chip keeps its RouterGroup. The first router that wants a group makes it.
struct RouterGroupSlot {
  const RouterParameters& parameters;  // the parameters that the chip gives to each router
  unsigned threads = 1;                // the number of threads that the group may use
  std::unique_ptr<RouterGroup> group{};
};

// What a router is built from. The objects that it refers to must outlive the router.
struct RouterSetup {
  NodeId id;
  const Topology& topology;
  const Routing& routing;
  const RouterParameters& parameters;
  std::uint64_t seed = 1;
  VcRouterBank* bank = nullptr;           // a bank for a vc router, in place of the slot's
  RouterGroupSlot* group_slot = nullptr;  // the chip's slot, or null if routers step alone
  unsigned plane = 0;

  // Returns the random stream with which the router selects among outputs.
  [[nodiscard]] RandomStream random() const { return random("selection"); }
  [[nodiscard]] RandomStream random(std::string_view purpose) const {
    return {seed, purpose, std::uint64_t{plane} << 32 | raw(id)};
  }
};

// The base of every router: its ports, its counters, and its part in traces and waveforms. A
// derived class joins these to its logic.
class Router : public sc_core::sc_module,
               public SignalSource,
               public Clocked,
               public FlitSink,
               public CreditSink {
 public:
  sc_core::sc_vector<FlitInput> inputs;
  sc_core::sc_vector<FlitOutput> outputs;

  // Returns the flits in an input's buffers at the end of each cycle before `end`, summed. `end` is
  // at least the cycle after the last one stepped.
  [[nodiscard]] std::uint64_t buffered_flit_cycles(PortId input, Cycle end) const;

  // Returns whether a flit counts as buffered from the cycle before the link hands it over.
  // buffered_flit_cycles() includes that cycle only once the flit has come.
  [[nodiscard]] virtual bool takes_flits_early() const { return false; }

  [[nodiscard]] virtual unsigned buffered_flits(PortId input, VcId vc) const = 0;
  // Returns whether the sender can send no more on this VC until a flit leaves its buffer.
  [[nodiscard]] virtual bool holds_back(PortId input, VcId vc) const {
    return buffered_flits(input, vc) == fabric_.format.buffer_flits;
  }
  [[nodiscard]] virtual std::vector<BlockedVc> blocked_vcs() const = 0;
  // Returns whether the router holds no flit and no VC, and has all its credits.
  [[nodiscard]] virtual bool is_at_rest() const = 0;
  // Returns the number of flits that the router has sent to an output off their route.
  [[nodiscard]] virtual std::uint64_t deflections() const { return 0; }

  // Saves or loads the state for `nocvp verify`, which refuses a router that does not override
  // this. A router is stepped only when it is due, but must save its state at the end of cycle
  // `state.now`.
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

  // Call this for each flit that arrives, with the cycle from which it counts as being here. It
  // wakes the router.
  void note_arrival(PortId input, Flit flit, Cycle entered) {
    wiring_[raw(input)].residence_balance -= raw(entered);
    record_arrival(input, flit, entered);
    wake();
  }
  // Does only the part of note_arrival() that concerns packet records and waveforms.
  void record_arrival(PortId input, Flit flit, Cycle entered) {
    fabric_.packets[flit.packet()].enter_router(flit, entered);
    if (taps_ != nullptr) {
      report_arrival(input, flit);
    }
  }
  // Call this for each flit that leaves an input's buffer.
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

  // Returns the slots of an input, for the width of its signal in the waveform.
  [[nodiscard]] virtual unsigned most_buffered_flits(PortId /*input*/) const {
    return fabric_.format.vcs * fabric_.format.buffer_flits;
  }

  [[nodiscard]] bool is_shown() const { return taps_ != nullptr; }
  // Declares a signal of this router. Call it in the constructor, and keep the reference.
  TracedSignal& add_signal(Signal signal) {
    return fabric_.signals.add(SignalScope::router(id_, plane_), std::move(signal));
  }
  // These two add signals to each port that cost nothing unless a waveform samples them.
  // sample_port() returns the pointer past the last value that it wrote.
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
    // The sum of the cycles in which flits left this input, less the sum of those in which flits
    // came, modulo 2^64. Once all have left, it is the total time that they spent here.
    std::uint64_t residence_balance = 0;

    [[nodiscard]] bool is_connected() const { return input != nullptr || output != nullptr; }
  };

  void end_of_elaboration() final;
  [[nodiscard]] unsigned occupancy(PortId input) const;

  // These are out of line, to keep the code short for runs that nothing watches.
  [[gnu::noinline, gnu::cold]] void report_arrival(PortId input, Flit flit);
  [[gnu::noinline, gnu::cold]] void report_credit(PortId output, VcId vc);
  [[gnu::noinline, gnu::cold]] void report_departure(PortId output, Flit flit);

  Fabric& fabric_;
  PortTaps* taps_ = nullptr;  // the data of tap_storage_, or null while unwatched
  RouteComputer routes_;
  std::vector<Wiring> wiring_;
  const std::vector<std::string>& port_names_;
  std::vector<PortTaps> tap_storage_;
  NodeId id_;
  unsigned output_cycles_;
  unsigned credit_cycles_;
  unsigned plane_;
};

}  // namespace nocvp
