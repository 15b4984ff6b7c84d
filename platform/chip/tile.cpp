#include "platform/chip/tile.h"

#include "hw/bridge/device_adapter.h"
#include "hw/bridge/master_adapter.h"
#include "hw/link/unprotected_link.h"
#include "hw/memory/dma_engine.h"
#include "hw/ni/memory_ni.h"
#include "hw/tasks/task_registers.h"

namespace nocvp {
namespace {

std::unique_ptr<LinkModule> make_node_link(const std::string& name, Fabric& fabric,
                                           unsigned latency_cycles) {
  if (latency_cycles == 0) {
    return std::make_unique<InstantLink>(name.c_str(), fabric.clock);
  }
  return std::make_unique<Link>(name.c_str(), fabric.clock, latency_cycles);
}

// Returns the id of a node's first packet. The ids below that of node 0 belong to the rows of a
// trace.
PacketId first_packet_of(const RunPlan& plan, NodeId node) {
  return PacketId{(plan.trace ? plan.trace->rows : 0) + raw(node)};
}

// Makes the link from a router to its node. If the router can die, so can this link, since a dead
// router delivers nothing to its own nodes either.
std::unique_ptr<LinkModule> make_ejection_link(Fabric& fabric, const RunPlan& plan, NodeId node,
                                               unsigned plane) {
  const Attachment& attachment = plan.topology->exit_of(node);
  const std::string name = name_on_plane("ejection", plane);
  LinkParameters parameters;
  parameters.latency_cycles = plan.router->node_links.ejection_cycles;
  parameters.protection = Protection::kNone;
  const auto deaths = plan.faults.by_dead_router.find(attachment.router);
  if (deaths == plan.faults.by_dead_router.end()) {
    return make_node_link(name, fabric, parameters.latency_cycles);
  }
  return std::make_unique<UnprotectedLink>(
      name.c_str(), fabric,
      FaultyLinkSetup{attachment.router, attachment.port, plan.nodes(), parameters, deaths->second,
                      plan.config.seed, plane},
      DropReason::kDeadRouter);
}

}  // namespace

Tile::Tile(const sc_core::sc_module_name& name, Fabric& fabric, const RunPlan& plan, NodeId node,
           const RouterSource& router_source, Workload* workload)
    : sc_module(name) {
  const auto router_at = [&](const Attachment& end, unsigned plane) -> Router& {
    return router_source(NodeId{plane * plan.topology->routers + raw(end.router)});
  };
  const Attachment& entry = plan.topology->attachments[raw(node)];
  const Attachment& exit = plan.topology->exit_of(node);
  for (unsigned plane = 0; plane < plan.planes; ++plane) {
    Router& first_router = router_at(entry, plane);
    injections_.push_back(make_node_link(name_on_plane("injection", plane), fabric,
                                         plan.router->node_links.injection_cycles));
    ejections_.push_back(make_ejection_link(fabric, plan, node, plane));
    first_router.inputs[raw(entry.port)].bind(*injections_.back());
    router_at(exit, plane).outputs[raw(exit.port)].bind(*ejections_.back());
  }
  add_interface(fabric, plan, node, workload);
  for (unsigned plane = 0; plane < plan.planes; ++plane) {
    ni_->output_to(plane).bind(*injections_[plane]);
    ni_->input_from(plane).bind(*ejections_[plane]);
  }
}

Tile::Tile(const sc_core::sc_module_name& name, Fabric& fabric, const RunPlan& plan, NodeId node,
           PacketNetwork& network, Workload* workload)
    : sc_module(name) {
  if (!plan.firmware[raw(node)] && !plan.is_own(node) && !plan.is_memory_tile(node) &&
      !plan.ni.reliable && plan.ni.queue_packets == 0) {
    Clocked& source_waker =
        network.join(node, workload != nullptr ? workload->source(node) : nullptr);
    if (workload != nullptr) {
      workload->connect(node, source_waker);
    }
    return;
  }
  add_interface(fabric, plan, node, workload);
  gate_ = std::make_unique<FlitGate>("gate", fabric, network);
  network.join(node, *gate_);
  ni_->output.bind(*gate_);
  ni_->input.bind(*gate_);
}

std::uint64_t Tile::flits_on(const Links& links) {
  std::uint64_t flits = 0;
  for (const std::unique_ptr<LinkModule>& link : links) {
    flits += link->flits_carried();
  }
  return flits;
}

void Tile::add_interface(Fabric& fabric, const RunPlan& plan, NodeId node, Workload* workload) {
  if (plan.firmware[raw(node)]) {
    add_pe(fabric, plan, node);
  } else if (plan.is_memory_tile(node)) {
    ni_ = std::make_unique<MemoryNi>("ni", fabric, node, fabric.memory->add_node(node).queue(),
                                     plan.ni);
  } else if (plan.is_own(node)) {
    ni_ = std::make_unique<MessagePort>("ni", fabric, node, plan.nodes(),
                                        first_packet_of(plan, node), plan.ni);
  } else {
    std::vector<PacketSource*> sources(count_queues(fabric.classes));
    for (unsigned queue = 0; workload != nullptr && queue < sources.size(); ++queue) {
      sources[queue] = workload->source_of_queue(node, queue);
    }
    ni_ = std::make_unique<TrafficNi>("ni", fabric, node, sources, plan.ni);
    if (workload != nullptr) {
      workload->connect(node, *ni_);
    }
  }
}

void Tile::add_pe(Fabric& fabric, const RunPlan& plan, NodeId node) {
  const PeParameters& parameters = plan.cores[raw(node)];
  const AddressRange ram = parameters.ram();
  MemoryNode* const memory_node = plan.memory.is_used() ? &fabric.memory->add_node(node) : nullptr;
  NiParameters of_interface = plan.ni;
  of_interface.has_access_lane = plan.memory.request_class != ClassId{0} && !plan.ni.reliable;
  auto ni =
      std::make_unique<DmaNi>("ni", fabric,
                              DmaNiSetup{node, plan.topology->grid, plan.pe_nodes, ram.base,
                                         ram.bytes, first_packet_of(plan, node), of_interface,
                                         memory_node != nullptr ? &memory_node->queue() : nullptr});
  pe_ = std::make_unique<ProcessingElement>("pe", fabric, node, parameters,
                                            plan.firmware[raw(node)]->program);
  pe_->bus.map(kNiRange, ni->socket);
  ni->memory.bind(pe_->processor.dma);
  interrupt_ = std::make_unique<SharedWire>(pe_->add_interrupt(kSharedSource));
  ni->interrupt.bind(pe_->add_interrupt(kNiSource));
  pe_->processor.halted.bind(*ni);
  dma_ni_ = ni.get();
  ni_ = std::move(ni);
  if (memory_node != nullptr) {
    add_outer_memory(*memory_node, plan);
  }
  if (plan.vni_kinds[raw(node)] != VNI_NONE) {
    add_vni(fabric, plan, node);
  }
  if (plan.kernel) {
    add_kernel_device(fabric, plan, node);
  }
  for (auto [device, end] = plan.devices.equal_range(node); device != end; ++device) {
    add_device(fabric, node, device->second);
  }
}

void Tile::add_outer_memory(MemoryNode& memory_node, const RunPlan& plan) {
  pe_->processor.attach(memory_node);
  auto dma = std::make_unique<DmaEngine>("dma", memory_node, pe_->add_interrupt(kDmaSource));
  pe_->bus.map(kDmaRange, dma->socket);
  dma_ = dma.get();
  device_adapters_.push_back(std::move(dma));
  pe_->bus.reserve(kCacheControlRange);
  for (const SharedRange& shared : plan.memory.ranges) {
    pe_->bus.reserve(shared.range);
  }
  for (const LocalRegion& region : memory_node.plan().regions) {
    pe_->bus.reserve(region.range);
  }
}

std::unique_ptr<sc_core::sc_module> Tile::join_master(
    Fabric& fabric, tlm::tlm_base_initiator_socket_b<>& initiator) const {
  const NodeId node = pe_->processor.node();
  if (!fabric.memory->has_node(node)) {
    pe_->processor.lend_ram(fabric.memory->add_node(node));
  }
  auto adapter = std::make_unique<MasterAdapter>(sc_core::sc_gen_unique_name("master_adapter"),
                                                 fabric.memory->node(node));
  adapter->socket.bind(initiator);
  fabric.clock.heed_outside(true);
  return adapter;
}

void Tile::add_device(Fabric& fabric, NodeId node, const std::string& kind) {
  BusDevice& device = *devices_.emplace_back(
      DeviceRegistry::make(kind, {sc_core::sc_gen_unique_name(kind.c_str(), true), node, fabric}));
  try {
    pe_->bus.require_free(device.range());
  } catch (const std::invalid_argument& refusal) {
    throw InputError(fmt::format("pe.devices: {}", kind), "{}; give it a free range from {:#x} on",
                     refusal.what(), kUserDeviceRange.base);
  }
  auto adapter = std::make_unique<DeviceAdapter>(sc_core::sc_gen_unique_name("device_adapter"));
  pe_->bus.map(device.range(), adapter->from_bus);
  adapter->to_target.bind(device.target());
  device_adapters_.push_back(std::move(adapter));
  if (sc_core::sc_signal_in_if<bool>* const level = device.interrupt()) {
    auto line = std::make_unique<InterruptAdapter>(sc_core::sc_gen_unique_name("interrupt_adapter"),
                                                   fabric.clock, pe_->add_device_interrupt());
    line->level.bind(*level);
    device_adapters_.push_back(std::move(line));
  }
  if (tlm::tlm_base_initiator_socket_b<>* const initiator = device.initiator()) {
    device_adapters_.push_back(join_master(fabric, *initiator));
  }
  fabric.clock.heed_outside(true);
}

void Tile::add_vni(Fabric& fabric, const RunPlan& plan, NodeId node) {
  vni_ = std::make_unique<Vni>("vni", fabric.clock, node, plan.config.vni);
  pe_->bus.map(kVniRange, vni_->socket);
  vni_->interrupt.bind(pe_->add_interrupt(kVniSource));
  if (plan.vni_kinds[raw(node)] == VNI_RECEIVES && plan.frames) {
    frames_ = plan.frames->make_source();
    vni_->frames_in.bind(*frames_);
  }
}

void Tile::add_kernel_device(Fabric& fabric, const RunPlan& plan, NodeId node) {
  const KernelPlan& kernel = *plan.kernel;
  if (node == kernel.master) {
    task_repository_ = std::make_unique<TaskRepository>("repository", kernel.repository,
                                                        *plan.topology, kernel.pes());
    pe_->bus.map(kRepositoryRange, task_repository_->socket);
  } else if (kernel.slave_index(node)) {
    task_monitor_ = std::make_unique<TaskMonitor>("kernel", fabric, node, kernel.labels);
    pe_->bus.map(kTaskMonitorRange, task_monitor_->socket);
  }
}

}  // namespace nocvp
