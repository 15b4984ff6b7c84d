// A program of the kind that users wrote against the release: it includes every installed header,
// derives from Router, VcRouterBase and TrafficPattern, reads the Fabric and edits a Config.

#include "all_headers.h"

using namespace nocvp;

namespace {

// The vc router's logic in a module of our own, which counts the flits that it forwards.
class CountingRouter final : public VcRouterBase {
 public:
  CountingRouter(const sc_core::sc_module_name& name, Fabric& fabric, const RouterSetup& setup)
      : VcRouterBase(name, fabric, setup) {}

  void receive_flit(PortId port, Flit flit) override { take_flit(port, flit); }
  void receive_credit(PortId port, VcId vc) override {
    take_credit(port, vc);
    wake();
  }
  bool step(Cycle now) override {
    return core().step([&](const VcRouterLogic::Departure& winner) {
      const Departure departure = take_departure(winner);
      heads += departure.flit.is_head() && fabric().packets[departure.flit.packet()].flits > 0;
      send(departure.output, departure.flit);
      send_credit(departure.input, departure.input_vc);
      note_switch(departure.input, departure.input_vc, now);
    });
  }

  static inline unsigned heads = 0;
};

// A router for a row of nodes and one VC. It passes on one flit a cycle from each input.
class RowRouter final : public Router {
 public:
  RowRouter(const sc_core::sc_module_name& name, Fabric& fabric, const RouterSetup& setup)
      : Router(name, fabric, setup),
        routing_(setup.routing),
        queues_(port_count()),
        credits_(port_count(), fabric.format.buffer_flits) {}

  void receive_flit(PortId port, Flit flit) override {
    queues_[raw(port)].push_back(flit);
    note_arrival(port, flit, clock().now());
  }
  void receive_credit(PortId port, VcId /*vc*/) override {
    ++credits_[raw(port)];
    wake();
  }
  bool step(Cycle now) override {
    bool has_flits = false;
    for (std::uint16_t input = 0; input < port_count(); ++input) {
      std::deque<Flit>& queue = queues_[input];
      const PortId output =
          queue.empty() ? kLocal : routing_.route({id(), queue[0].destination()}).first_output();
      if (!queue.empty() && credits_[raw(output)] != 0) {
        --credits_[raw(output)];
        send(output, queue.front());
        send_credit(PortId{input}, VcId{0});
        note_departure(PortId{input}, now);
        queue.pop_front();
      }
      has_flits = has_flits || !queue.empty();
    }
    return has_flits;
  }
  unsigned buffered_flits(PortId input, VcId /*vc*/) const override {
    return queues_[raw(input)].size();
  }
  std::vector<BlockedVc> blocked_vcs() const override { return {}; }
  bool is_at_rest() const override { return true; }

 private:
  void add_port_signals(const std::string& /*port*/, std::vector<Signal>&) const override {}
  std::uint64_t* sample_port(PortId, Cycle, std::uint64_t* values) const override { return values; }

  const Routing& routing_;
  std::vector<std::deque<Flit>> queues_;
  std::vector<unsigned> credits_;
};

class NextPattern final : public TrafficPattern {
 public:
  NextPattern(const Config& config, const Topology& topology)
      : nodes_(topology.nodes()), hops_(config.traffic.local_hops) {}

  bool sends(NodeId source) const override { return raw(source) + hops_ < nodes_; }
  NodeId destination(NodeId source, RandomStream& /*random*/) const override {
    return NodeId{raw(source) + hops_};
  }

 private:
  unsigned nodes_;
  unsigned hops_;
};

template <class Module>
bool add_router(const char* name) {
  return RouterRegistry::add(name, [](const RouterParameters& given, const Topology& topology) {
    std::unique_ptr<RouterKind> kind = RouterRegistry::make("vc", given, topology);
    kind->make = RouterKind::factory<Module>();
    return kind;
  });
}

const bool kRegistered = add_router<CountingRouter>("counting") && add_router<RowRouter>("row") &&
                         PatternRegistry::add<NextPattern>("next") &&
                         TopologyRegistry::add("flat", [](const Config& config) {
                           return TopologyRegistry::make("mesh", config);
                         });

int run_edited_config() {
  Config config = load_config({"", {"network.router=counting"}, {}});
  config.network.size = {{3, 1, 1}, false};
  config.network.format.vcs = 1;
  config.network.delays.route_cycles = 0;
  config.traffic.pattern = "hotspot";
  config.traffic.hotspot_fraction = 0.5;
  config.workload.kind = WorkloadKind::kNone;
  config.run.cycles = 500;
  Platform platform(config);
  RunOptions options;
  options.writes_files = false;
  const RunResult result = platform.run(options);
  std::cout << result.metrics.packets.delivered << " packets, " << CountingRouter::heads
            << " heads, " << platform.plan().nodes() << " nodes\n";
  return result.outcome.status == RunStatus::kOk ? 0 : 1;
}

}  // namespace

int sc_main(int argc, char* argv[]) {
  if (argc == 1) {
    return run_edited_config();
  }
  if (std::getenv("WITH_PROPERTY") != nullptr) {
#include "property.inc"
  }
  return run_command_line(argc, argv);
}
