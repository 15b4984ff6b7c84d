#include "platform/system/tile.h"

namespace nocvp {

Tile::Tile(const sc_core::sc_module_name& name, Fabric& fabric, const RunPlan& plan, NodeId node,
           Workload* workload)
    : sc_module(name),
      router_(RouterRegistry::make(
          plan.config.network.router, "router", fabric,
          {node, plan.topology->port_names, *plan.routing, plan.config.network.delays})),
      injection_("injection", fabric.clock, 1),
      ejection_("ejection", fabric.clock, 1) {
  if (plan.firmware[raw(node)]) {
    add_pe(fabric, plan, node);
  } else if (workload != nullptr) {
    ni_ = std::make_unique<TrafficNi>("ni", fabric, node, workload->source(node));
    workload->connect(node, *ni_);
  } else {
    ni_ = std::make_unique<TrafficNi>("ni", fabric, node, nullptr);
  }
  const auto local = raw(plan.topology->local_port);
  ni_->output.bind(injection_);
  router_->inputs[local].bind(injection_);
  router_->outputs[local].bind(ejection_);
  ni_->input.bind(ejection_);
}

void Tile::add_pe(Fabric& fabric, const RunPlan& plan, NodeId node) {
  const AddressRange ram = plan.config.pe.ram();
  // The rows of a trace come first among the ids.
  const PacketId first_packet{(plan.trace ? plan.trace->rows : 0) + raw(node)};
  auto ni = std::make_unique<DmaNi>(
      "ni", fabric,
      DmaNiSetup{node, plan.topology->grid, plan.pe_nodes, ram.base, ram.bytes, first_packet});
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
