#include "platform/chip/chip.h"

#include "hw/memory/memory_system.h"
#include "platform/chip/network.h"
#include "platform/model/traffic/mixed_traffic.h"
#include "platform/model/traffic/synthetic_traffic.h"
#include "platform/model/traffic/trace_replay.h"
#include "platform/plan/clock_plan.h"

namespace nocvp {

namespace {

// Returns the trace or the workload of tasks, or null.
std::unique_ptr<Workload> make_given_work(const RunPlan& plan, Fabric& fabric) {
  const Config& config = plan.config;
  const WorkloadSetup setup{fabric, config, plan.topology->grid, plan.speeds};
  if (plan.make_workload) {
    return plan.make_workload(setup);
  }
  if (plan.trace && config.traffic.replay == Replay::kDependencies) {
    return make_dependent_replay(setup, plan.recording);
  }
  return plan.trace ? std::make_unique<TraceReplay>(fabric.clock, config.traffic.trace,
                                                    plan.nodes(), *plan.trace)
                    : nullptr;
}

std::unique_ptr<Workload> make_workload(const RunPlan& plan, Fabric& fabric) {
  std::unique_ptr<Workload> given = make_given_work(plan, fabric);
  if (plan.classes.empty() && !plan.pattern) {
    return given;
  }
  if (plan.classes.empty() && !given && !plan.traffic.is_closed_loop()) {
    return std::make_unique<SyntheticTraffic>(plan.config, *plan.pattern, plan.rates,
                                              plan.format().least_flits());
  }
  // A workload of tasks counts its packets from 0, and does not know how many there will be.
  const std::uint64_t beside_tasks = given ? MixedTraffic::kReplyIdOffset / 2 : 0;
  return std::make_unique<MixedTraffic>(fabric, plan.traffic, std::move(given),
                                        PacketId{plan.trace ? plan.trace->rows : beside_tasks});
}

std::map<NodeId, Fabric::Death> lasting_deaths_of(const RunPlan& plan) {
  std::map<NodeId, Fabric::Death> deaths;
  for (std::uint32_t node = 0; node < plan.nodes(); ++node) {
    const auto faults =
        plan.faults.by_dead_router.find(plan.topology->exit_of(NodeId{node}).router);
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
  fabric_.components = &config.network.components;
  fabric_.classes = plan.classes;
  fabric_.planes = plan.planes;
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
  if (!plan.pe_nodes.empty()) {
    memory_ = std::make_shared<MemorySystem>(fabric_, plan.memory);
    fabric_.memory = memory_.get();
  }
  network_ = Network::make({plan, fabric_, workload_, tiles_, given != nullptr});
}

Chip::~Chip() = default;

std::unique_ptr<Chip::Network> Chip::Network::make(const Setup& setup) {
  return setup.plan.config.network.moves_whole_packets() ? make_whole_packet_network(setup)
                                                         : make_flit_network(setup);
}

const PacketNetwork* Chip::packet_network() const { return network_->packet_network(); }
Router& Chip::router(NodeId id, unsigned plane) const { return *network_->router(id, plane); }
Rerouter* Chip::rerouter() const { return network_->rerouter(); }
const LinkModule& Chip::link(std::size_t index) const { return *network_->link(index, 0); }

FaultyLink* Chip::faulty_link(std::size_t index, unsigned plane) const {
  return dynamic_cast<FaultyLink*>(network_->link(index, plane));
}

const std::map<std::size_t, ProtectedLink*>& Chip::protected_links() const {
  return network_->protected_links();
}

std::uint64_t Chip::flits_carried(std::size_t link) const { return network_->flits_carried(link); }

std::uint64_t Chip::buffered_flit_cycles(std::size_t link, Cycle end) const {
  return network_->buffered_flit_cycles(link, end);
}

std::uint64_t Chip::flits_received(NodeId node) const { return network_->flits_received(node); }
std::uint64_t Chip::retransmissions() const { return network_->retransmissions(); }
void Chip::update_packet_records() { network_->update_packet_records(); }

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
    if (request.began() < end) {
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
