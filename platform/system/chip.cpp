#include "platform/system/chip.h"

#include "hw/link/unprotected_link.h"
#include "platform/workload/synthetic_traffic.h"
#include "platform/workload/trace_replay.h"

namespace nocvp {

Chip::Chip(const sc_core::sc_module_name& name, const RunPlan& plan)
    : sc_module(name),
      plan_(plan),
      clock_("clock", sc_core::sc_time(1 / plan.config.clock_mhz, sc_core::SC_US)),
      fabric_(clock_, plan.config.network.format),
      connections_by_output_(plan.nodes() * plan.topology->port_names.size()) {
  const Config& config = plan.config;
  const Topology& topology = *plan.topology;
  if (config.run.shuffle_steps) {
    clock_.shuffle_steps(config.seed);
  }
  if (plan.pattern) {
    workload_ = std::make_unique<SyntheticTraffic>(config, *plan.pattern, plan.rates);
  } else if (plan.trace) {
    workload_ =
        std::make_unique<TraceReplay>(clock_, config.traffic.trace, plan.nodes(), *plan.trace);
  }
  if (plan.faults.links_can_fail() && config.links.protection == Protection::kRetransmit) {
    rerouter_ = std::make_unique<Rerouter>(
        "rerouter", fabric_,
        Rerouter::Setup{*plan.routing, topology.connections, plan.nodes(), topology.local_port,
                        config.links.reroute_cycles});
  }
  for (std::uint32_t node = 0; node < plan.nodes(); ++node) {
    const Tile& added =
        tiles_.emplace_back(fmt::format("tile_{}", node).c_str(), fabric_, plan, NodeId{node},
                            rerouter_ ? *rerouter_ : *plan.routing, workload_.get());
    if (rerouter_) {
      rerouter_->add_interface(added.ni());
    }
  }
  for (std::size_t index = 0; index < topology.connections.size(); ++index) {
    add_link(index);
  }
  join_protected_links();
}

// A link that cannot fail is a plain one, which has the same timing and costs less.
void Chip::add_link(std::size_t index) {
  const Topology& topology = *plan_.topology;
  const Connection& connection = topology.connections[index];
  const LinkParameters& parameters = plan_.config.links;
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
      auto link = std::make_unique<ProtectedLink>(link_name.c_str(), fabric_, setup);
      protected_links_[index] = link.get();
      links_.push_back(std::move(link));
    }
  }
  tile(connection.from).router().outputs[raw(connection.output)].bind(*links_.back());
  tile(connection.to).router().inputs[raw(connection.input)].bind(*links_.back());
  connections_by_output_[raw(connection.from) * topology.port_names.size() +
                         raw(connection.output)] = index;
}

void Chip::join_protected_links() {
  for (const auto& [index, link] : protected_links_) {
    const Connection& connection = plan_.topology->connections[index];
    link->stopped.bind(
        *protected_links_.at(connection_at(connection.to, connection.input).value()));
    link->stopped.bind(*rerouter_);
  }
}

std::optional<std::size_t> Chip::connection_at(NodeId node, PortId output) const {
  return connections_by_output_[raw(node) * plan_.topology->port_names.size() + raw(output)];
}

void Chip::visit_unfinished(Cycle end, const std::function<void(const Packet&)>& visit) const {
  for (const Packet& packet : fabric_.packets.in_flight()) {
    visit(packet);
  }
  for (const auto& entry : fabric_.reliable_packets) {
    visit(entry.second);
  }
  for (const NodeId node : plan_.pe_nodes) {
    const std::optional<PacketRequest> request = tile(node).dma_ni()->waiting_packet();
    if (request && request->created < end) {
      visit(Packet{*request});
    }
  }
  if (workload_) {
    workload_->visit_waiting(end, [&](const PacketRequest& request) { visit(Packet{request}); });
  }
}

}  // namespace nocvp
