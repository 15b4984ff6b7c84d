#include "platform/system/chip.h"

#include "hw/link/unprotected_link.h"
#include "hw/packet/capacity_logic.h"
#include "hw/rtl/rtl_link.h"
#include "hw/rtl/rtl_router.h"
#include "platform/system/clock_plan.h"
#include "platform/workload/synthetic_traffic.h"
#include "platform/workload/trace_replay.h"

namespace nocvp {

namespace {

std::unique_ptr<Workload> make_workload(const RunPlan& plan, Fabric& fabric) {
  const Config& config = plan.config;
  const WorkloadSetup setup{fabric, config, plan.topology->grid, plan.speeds};
  switch (config.workload.kind) {
    case WorkloadKind::kRandomTasks:
    case WorkloadKind::kGraph: return make_graph_workload(setup, plan.work_graph);
    case WorkloadKind::kDistributor: return make_distributor_workload(setup);
    case WorkloadKind::kMemory: return make_memory_workload(setup);
    case WorkloadKind::kNone: break;
  }
  if (plan.pattern) {
    return std::make_unique<SyntheticTraffic>(config, *plan.pattern, plan.rates,
                                              plan.format().least_flits());
  }
  if (plan.trace && config.traffic.replay == Replay::kDependencies) {
    return make_dependent_replay(setup, plan.recording);
  }
  return plan.trace ? std::make_unique<TraceReplay>(fabric.clock, config.traffic.trace,
                                                    plan.nodes(), *plan.trace)
                    : nullptr;
}

std::map<NodeId, Fabric::Death> lasting_deaths_of(const RunPlan& plan) {
  std::map<NodeId, Fabric::Death> deaths;
  for (std::uint32_t node = 0; node < plan.nodes(); ++node) {
    const auto faults = plan.faults.by_dead_router.find(plan.topology->attachments[node].router);
    if (faults == plan.faults.by_dead_router.end()) {
      continue;
    }
    for (const WireFault& fault : faults->second) {
      if (fault.cycles.to == kNever) {
        Fabric::Death& death = deaths[NodeId{node}];
        death = {faults->first, std::min(death.cycle, fault.cycles.from)};
      }
    }
  }
  return deaths;
}

}  // namespace

Chip::Chip(const sc_core::sc_module_name& name, const RunPlan& plan, Workload* given)
    : sc_module(name),
      plan_(plan),
      clock_("clock", clock_period(plan.config)),
      fabric_(clock_, plan.format()) {
  const Config& config = plan.config;
  fabric_.lasting_deaths = lasting_deaths_of(plan);
  if (config.run.shuffle_steps) {
    clock_.shuffle_steps(config.seed);
  }
  // The last cycle of a counterexample may be one in which a module has missed its wake-up.
  if (given == nullptr && config.verify.subject != VerifySubject::kNone && plan.trace &&
      config.network.level == "flit" && plan.pe_nodes.empty() && config.own_nodes.empty()) {
    clock_.check_sleepers_in(Cycle{config.run.cycles});
  }
  own_workload_ = given != nullptr ? nullptr : make_workload(plan, fabric_);
  workload_ = given != nullptr ? given : own_workload_.get();
  if (plan.kernel) {
    tasks_ = std::make_unique<TaskLedger>(clock_, *plan.kernel, config.kernel.page_kib * 1024);
    fabric_.probes.task.subscribe(*tasks_);
  }
  if (config.network.moves_whole_packets()) {
    add_packet_network();
  } else {
    // The model checker saves routers one by one, and shuffled steps are the bank's reference.
    if (config.network.router == "vc" && RouterRegistry::is_built_in("vc") && given == nullptr &&
        !config.run.shuffle_steps) {
      bank_ = std::make_unique<VcRouterBank>(fabric_, *plan.topology, config.network,
                                             config.run.choices.empty() ? config.run.threads : 1);
    }
    add_routers_and_links();
  }
}

void Chip::add_packet_network() {
  const Config& config = plan_.config;
  const PacketSetup setup{
      packet_routes_.emplace(*plan_.topology, *plan_.routing, plan_.router->timing),
      *plan_.router,
      config.capacity,
      config.seed,
      config.network.selection,
      plan_.can_deadlock};
  std::unique_ptr<PacketLogic> logic;
  if (config.network.level == "interface") {
    logic = make_interface_logic(setup);
  } else {
    logic = config.capacity.kind == PacketSwitch::kQueue ? make_queue_logic(setup)
                                                         : std::make_unique<CapacityLogic>(setup);
  }
  packet_network_ = std::make_unique<PacketNetwork>("network", fabric_, setup, std::move(logic),
                                                    config.links, plan_.faults.by_connection);
  packet_network_->let_routers_die(plan_.faults.by_dead_router);
  for (std::uint32_t node = 0; node < plan_.nodes(); ++node) {
    tiles_.emplace_back(fmt::format("tile_{}", node).c_str(), fabric_, plan_, NodeId{node},
                        *packet_network_, workload_);
  }
}

void Chip::add_routers_and_links() {
  const RunPlan& plan = plan_;
  const Config& config = plan.config;
  const Topology& topology = *plan.topology;
  if (!plan.is_rtl.empty()) {
    pin_clock_ = std::make_unique<PinClock>("pin_clock", clock_);
    clock_.heed_outside(!config.own_nodes.empty());
  }
  if (plan.faults.links_can_fail() && config.links.protection == Protection::kRetransmit) {
    rerouter_ = std::make_unique<Rerouter>(
        "rerouter", fabric_, Rerouter::Setup{*plan.routing, topology, config.links.reroute_cycles});
  }
  if (config.run.threads > 1 && !routing().is_thread_safe()) {
    locked_routing_.emplace(routing());
  }
  // A router that serves just one node is a part of its tile.
  for (std::uint32_t id = 0; !topology.is_direct() && id < topology.routers; ++id) {
    add_router(fmt::format("switch_{}", id).c_str(), NodeId{id});
  }
  const Tile::RouterSource router_source = [&](NodeId id) -> Router& {
    return topology.is_direct() ? add_router("router", id) : router(id);
  };
  for (std::uint32_t node = 0; node < plan.nodes(); ++node) {
    const Tile& added = tiles_.emplace_back(fmt::format("tile_{}", node).c_str(), fabric_, plan,
                                            NodeId{node}, router_source, workload_);
    if (rerouter_) {
      rerouter_->add_interface(added.ni());
    }
  }
  for (std::size_t index = 0; index < topology.connections.size(); ++index) {
    add_link(index);
  }
  join_protected_links();
}

const Routing& Chip::routing() const {
  if (locked_routing_) {
    return *locked_routing_;
  }
  return rerouter_ ? *rerouter_ : *plan_.routing;
}

Router& Chip::add_router(const char* router_name, NodeId id) {
  const RouterSetup setup{
      id, *plan_.topology, routing(), plan_.config.network, plan_.config.seed, bank_.get()};
  return *routers_.emplace_back(pin_clock_ && plan_.is_rtl[raw(id)]
                                    ? std::make_unique<RtlRouter>(router_name, fabric_, setup,
                                                                  *pin_clock_,
                                                                  plan_.config.network.rtl)
                                    : plan_.router->make(router_name, fabric_, setup));
}

// A link that cannot fail is a plain one, which has the same timing and costs less.
void Chip::add_link(std::size_t index) {
  const Topology& topology = *plan_.topology;
  const Connection& connection = topology.connections[index];
  LinkParameters parameters = plan_.config.links;
  parameters.latency_cycles = connection.latency_cycles;
  const std::string link_name =
      fmt::format("link_{}_{}", raw(connection.from), topology.port_names[raw(connection.output)]);
  const auto faults = plan_.faults.by_connection.find(index);
  if (faults == plan_.faults.by_connection.end()) {
    links_.push_back(std::make_unique<Link>(link_name.c_str(), clock_, parameters.latency_cycles));
  } else {
    const FaultyLinkSetup setup{connection.from, connection.output, plan_.nodes(),
                                parameters,      faults->second,    plan_.config.seed};
    if (parameters.protection == Protection::kNone) {
      links_.push_back(std::make_unique<UnprotectedLink>(link_name.c_str(), fabric_, setup));
    } else {
      const bool is_rtl =
          pin_clock_ && (plan_.is_rtl[raw(connection.from)] || plan_.is_rtl[raw(connection.to)]);
      auto link = is_rtl ? std::make_unique<RtlLink>(link_name.c_str(), fabric_, setup, *pin_clock_)
                         : std::make_unique<ProtectedLink>(link_name.c_str(), fabric_, setup);
      protected_links_[index] = link.get();
      links_.push_back(std::move(link));
    }
  }
  router(connection.from).outputs[raw(connection.output)].bind(*links_.back());
  router(connection.to).inputs[raw(connection.input)].bind(*links_.back());
}

void Chip::join_protected_links() {
  const Topology& topology = *plan_.topology;
  for (const auto& [index, link] : protected_links_) {
    if (const std::optional<std::size_t> back = topology.reverse_of(topology.connections[index])) {
      link->stopped.bind(*protected_links_.at(*back));
    }
    link->stopped.bind(*rerouter_);
  }
}

std::uint64_t Chip::flits_carried(std::size_t link) const {
  if (packet_network_) {
    return packet_network_->counts(link).flits;
  }
  if (link < links_.size()) {
    return links_[link]->flits_carried();
  }
  const Tile& own = tiles_[(link - links_.size()) / 2];
  return ((link - links_.size()) % 2 == 0 ? own.injection() : own.ejection()).flits_carried();
}

std::uint64_t Chip::buffered_flit_cycles(std::size_t link, Cycle end) const {
  const Topology& topology = *plan_.topology;
  if (packet_network_) {
    return packet_network_->counts(link).buffered_flit_cycles;
  }
  if (link < links_.size()) {
    return router(topology.connections[link].to)
        .buffered_flit_cycles(topology.connections[link].input, end);
  }
  const auto [id, port] = topology.attachments[(link - links_.size()) / 2];
  return (link - links_.size()) % 2 == 0 ? router(id).buffered_flit_cycles(port, end) : 0;
}

std::uint64_t Chip::flits_received(NodeId node) const {
  return tile(node).has_ni() ? tile(node).ni().flits_received()
                             : packet_network_->flits_received(node);
}

std::uint64_t Chip::retransmissions() const {
  std::uint64_t flits = packet_network_ ? packet_network_->faults().retransmissions() : 0;
  for (const auto& entry : protected_links_) {
    flits += entry.second->health().retransmissions;
  }
  return flits;
}

void Chip::update_packet_records() {
  if (bank_) {
    bank_->update_packet_records();
  }
}

void Chip::visit_unfinished(Cycle end, const std::function<void(const Packet&)>& visit) const {
  for (const Packet& packet : fabric_.packets.in_flight()) {
    visit(packet);
  }
  for (const auto& entry : fabric_.reliable_packets) {
    visit(entry.second);
  }
  visit_waiting(end, [&](const PacketRequest& request) { visit(Packet{request}); });
}

void Chip::visit_waiting(Cycle end, const Workload::Visitor& visit) const {
  const Workload::Visitor visit_created = [&](const PacketRequest& request) {
    if (request.created < end) {
      visit(request);
    }
  };
  for (const Tile& each : tiles_) {
    if (each.has_ni()) {
      each.ni().visit_waiting(visit_created);
    }
  }
  if (workload_ != nullptr) {
    workload_->visit_waiting(end, visit);
  }
}

}  // namespace nocvp
