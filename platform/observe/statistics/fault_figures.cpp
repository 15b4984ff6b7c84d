#include "platform/observe/statistics/fault_figures.h"

#include "platform/chip/network.h"

namespace nocvp {
namespace {

void add_link(const Connection& connection, const LinkHealth& health, FaultFigures& figures) {
  figures.links.add_counts(health);
  figures.half_width_links += health.half_width ? 1 : 0;
  if (health.stopped != kNever) {
    figures.stopped.insert({std::min(raw(connection.from), raw(connection.to)),
                            std::max(raw(connection.from), raw(connection.to))});
  }
}

}  // namespace

void add_fault_figures(const Chip& chip, Metrics& metrics) {
  FaultFigures& figures = metrics.faults;
  const Chip::Network& network = chip.network();
  for (const auto& entry : chip.plan().faults.by_connection) {
    const LinkHealth health = network.health(entry.first);
    metrics.links[entry.first].health = std::make_shared<LinkHealth>(health);
    add_link(chip.plan().topology->connections[entry.first], health, figures);
  }
  figures.reroutes = network.reroutes();
  figures.last_routing =
      figures.reroutes == 0 || network.detour_routing() == nullptr ? "" : network.detour_routing();
  for (std::uint32_t node = 0; chip.plan().ni.reliable && node < chip.plan().nodes(); ++node) {
    if (const ReliableTransport* const transport = chip.tile(NodeId{node}).ni().transport()) {
      figures.resends += transport->counts().resends;
      figures.duplicates += transport->counts().duplicates;
      figures.acknowledgements += transport->counts().acknowledgements;
    }
  }
}

}  // namespace nocvp
