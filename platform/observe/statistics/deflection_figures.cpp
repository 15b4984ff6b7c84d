#include "platform/observe/statistics/deflection_figures.h"

namespace nocvp {

DeflectionCounts count_deflections(const Chip& chip, Cycle end) {
  const Topology& topology = *chip.plan().topology;
  DeflectionCounts counts;
  for (std::uint32_t node = 0; node < topology.nodes(); ++node) {
    const Tile& tile = chip.tile(NodeId{node});
    const auto [router, port] = topology.attachments[node];
    counts.ejections += tile.ejection().flits_carried();
    // A flit that is still in its router at the end of a cycle was back-routed in it.
    counts.back_routings += chip.router(router).buffered_flit_cycles(port, end);
    counts.pending_flits +=
        chip.router(router).buffered_flits(port, VcId{0}) + tile.ni().packetizer().flits_left();
    counts.pending_flit_cycles += tile.ni().pending_flit_cycles(end);
  }
  counts.pending_flit_cycles += counts.back_routings;
  chip.visit_waiting(end, [&](const PacketRequest& packet) {
    counts.pending_flits += packet.flits;
    counts.pending_flit_cycles += packet.flits * (end - packet.created);
  });
  counts.routings = counts.ejections;
  for (std::size_t index = 0; index < topology.connections.size(); ++index) {
    counts.routings += chip.link(index).flits_carried();
  }
  for (std::uint32_t router = 0; router < topology.routers; ++router) {
    counts.deflections += chip.router(NodeId{router}).deflections();
  }
  return counts;
}

DeflectionFigures deflection_figures(const DeflectionCounts& opening,
                                     const DeflectionCounts& closing, double node_cycles) {
  const auto growth = [&](std::uint64_t DeflectionCounts::*count) {
    return static_cast<double>(static_cast<std::int64_t>(closing.*count - opening.*count));
  };
  const double ejections = growth(&DeflectionCounts::ejections);
  const double routings = growth(&DeflectionCounts::routings);
  return {ratio(routings + growth(&DeflectionCounts::back_routings), ejections),
          ratio(routings, ejections),
          ratio(growth(&DeflectionCounts::deflections), ejections),
          ratio(growth(&DeflectionCounts::pending_flit_cycles), node_cycles),
          ratio(growth(&DeflectionCounts::pending_flits), node_cycles),
          ratio(ejections, node_cycles)};
}

}  // namespace nocvp
