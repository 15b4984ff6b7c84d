#include "platform/observe/statistics/packet_shapes.h"

#include <algorithm>

namespace nocvp {

PacketShapes::PacketShapes(const NetworkPlan& plan)
    : timing(plan.router->timing), link_cycles(std::max(plan.topology->longest_link_cycles(), 1U)) {
  while ((groups = ((plan.nodes() - 1) >> group_bits) + 1) > kMostGroups) {
    ++group_bits;
  }
  flits.resize(std::size_t{groups} * groups);
  for (const HeadTiming& own : plan.router->timing_by_router) {
    timing.router_cycles = std::min(timing.router_cycles, own.router_cycles);
    timing.link_cycles = std::min(timing.link_cycles, own.link_cycles);
  }
  for (const Connection& link : plan.topology->connections) {
    link_cycles = std::min(link_cycles, link.latency_cycles);
  }
}

void PacketShapes::add_delivered(const Packet& packet) {
  const Cycle head_out = std::min(packet.head_out, packet.tail_out);
  const Cycle head_in = std::min(packet.head_in, head_out);
  const std::uint64_t head_cycles = head_out - packet.created;
  const std::uint64_t queued =
      head_in - std::min(packet.created + timing.injection_cycles, head_in);
  const std::uint64_t alone = timing.injection_cycles +
                              std::uint64_t{packet.routers} * timing.hop_cycles(link_cycles) -
                              (link_cycles - 1);
  const std::uint64_t unhindered = std::min(alone, head_cycles - queued);
  part_cycles[0] += queued;
  part_cycles[1] += unhindered;
  part_cycles[2] += head_cycles - queued - unhindered;
  part_cycles[3] += packet.tail_out - head_out;
}

}  // namespace nocvp
