#include "platform/system/chip.h"

#include "platform/workload/synthetic_traffic.h"
#include "platform/workload/trace_replay.h"

namespace nocvp {

Chip::Chip(const sc_core::sc_module_name& name, const RunPlan& plan)
    : sc_module(name),
      plan_(plan),
      clock_("clock", sc_core::sc_time(1 / plan.config.clock_mhz, sc_core::SC_US)),
      fabric_(clock_, plan.config.network.format) {
  const Config& config = plan.config;
  if (config.run.shuffle_steps) {
    clock_.shuffle_steps(config.seed);
  }
  if (plan.pattern) {
    workload_ = std::make_unique<SyntheticTraffic>(config, *plan.pattern, plan.rates);
  } else if (plan.trace) {
    workload_ =
        std::make_unique<TraceReplay>(clock_, config.traffic.trace, plan.nodes(), *plan.trace);
  }
  for (std::uint32_t node = 0; node < plan.nodes(); ++node) {
    tiles_.emplace_back(fmt::format("tile_{}", node).c_str(), fabric_, plan, NodeId{node},
                        workload_.get());
  }
  for (const Topology::Connection& connection : plan.topology->connections) {
    const std::string link_name = fmt::format("link_{}_{}", raw(connection.from),
                                              plan.topology->port_names[raw(connection.output)]);
    Link& link = links_.emplace_back(link_name.c_str(), clock_, config.links.latency_cycles);
    tile(connection.from).router().outputs[raw(connection.output)].bind(link);
    tile(connection.to).router().inputs[raw(connection.input)].bind(link);
  }
}

void Chip::visit_unfinished(Cycle end, const std::function<void(const Packet&)>& visit) const {
  for (const Packet& packet : fabric_.packets.in_flight()) {
    visit(packet);
  }
  if (workload_) {
    workload_->visit_waiting(end, [&](const PacketRequest& request) { visit(Packet{request}); });
  }
}

}  // namespace nocvp
