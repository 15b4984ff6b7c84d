#include "platform/system/tile.h"

#include "hw/link/unprotected_link.h"

namespace nocvp {
namespace {

// A dead router delivers nothing to its own node either.
std::unique_ptr<LinkModule> make_ejection_link(Fabric& fabric, const RunPlan& plan, NodeId node) {
  const auto deaths = plan.faults.by_dead_router.find(node);
  if (deaths == plan.faults.by_dead_router.end()) {
    return std::make_unique<Link>("ejection", fabric.clock, 1);
  }
  LinkParameters parameters;
  parameters.protection = Protection::kNone;
  return std::make_unique<UnprotectedLink>(
      "ejection", fabric,
      FaultyLinkSetup{node, plan.topology->local_port, plan.nodes(), parameters, deaths->second,
                      plan.config.seed},
      DropReason::kDeadRouter);
}

}  // namespace

Tile::Tile(const sc_core::sc_module_name& name, Fabric& fabric, const RunPlan& plan, NodeId node,
           const Routing& routing, Workload* workload)
    : sc_module(name),
      router_(RouterRegistry::make(
          plan.config.network.router, "router", fabric,
          {node, plan.topology->port_names, routing, plan.config.network.delays})),
      injection_("injection", fabric.clock, 1),
      ejection_(make_ejection_link(fabric, plan, node)) {
  if (plan.firmware[raw(node)]) {
    add_pe(fabric, plan, node);
  } else {
    ni_ = std::make_unique<TrafficNi>(
        "ni", fabric, node, workload != nullptr ? workload->source(node) : nullptr, plan.ni);
    if (workload != nullptr) {
      workload->connect(node, *ni_);
    }
  }
  const auto local = raw(plan.topology->local_port);
  ni_->output.bind(injection_);
  router_->inputs[local].bind(injection_);
  router_->outputs[local].bind(*ejection_);
  ni_->input.bind(*ejection_);
}

void Tile::add_pe(Fabric& fabric, const RunPlan& plan, NodeId node) {
  const AddressRange ram = plan.config.pe.ram();
  // The rows of a trace come first among the ids.
  const PacketId first_packet{(plan.trace ? plan.trace->rows : 0) + raw(node)};
  auto ni = std::make_unique<DmaNi>("ni", fabric,
                                    DmaNiSetup{node, plan.topology->grid, plan.pe_nodes, ram.base,
                                               ram.bytes, first_packet, plan.ni});
  pe_ = std::make_unique<ProcessingElement>("pe", fabric, node, plan.config.pe,
                                            plan.firmware[raw(node)]->program);
  pe_->bus.map(kNiRange, ni->socket);
  ni->memory.bind(pe_->processor.dma);
  ni->interrupt.bind(pe_->processor.interrupt_input(Interrupt::kExternal));
  pe_->processor.halted.bind(*ni);
  dma_ni_ = ni.get();
  ni_ = std::move(ni);
}

}  // namespace nocvp
